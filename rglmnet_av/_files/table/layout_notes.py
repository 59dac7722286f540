"""What is said of a table's layout: which way round it is, and which rows and columns were not used."""

import numpy as np

from ..lookup import picked
from ..names import describes_samples, is_summary, names_traits
from ..notes import Aside, Kind, Note
from ..read_options import ReadOptions
from ..text.cells import Column
from .headings import Table
from .samples import Samples


def layout_notes(
    table: Table, samples: Samples, labels: list[Column], naming: int | None, unread: list[str], options: ReadOptions
) -> list[str | Note]:
    """`labels` describe the features, and the one at `naming` names them."""
    file = table.cells.file
    if samples.in_columns:
        name = "" if naming is None else labels[naming].name
        said = f"{file} has its features in rows" + (f", named by {name!r}." if name else ".")
        headings = [heading for k, heading in enumerate(table.headings) if k != samples.id_index]
        in_use = picked([*options.in_use, *options.keep, *options.drop], [heading.name for heading in headings])
        headings = [heading for heading, is_used in zip(headings, in_use, strict=True) if not is_used]
        annotations = [other for other in unread if other not in ("", name)]
        return [
            said,
            *_rows_set_aside(table, headings, "rows that describe the samples (--keep overrides)"),
            *Aside.of("Set aside as annotations of the features", annotations),
        ]
    if len(table.headings) == 1:
        return []
    headings = [heading for k, heading in enumerate(table.headings) if k != naming]
    said = f"{file} has its features in columns, named by row {table.headings[naming or 0].lines[0]}."
    return [said, *_rows_set_aside(table, headings, "rows that describe the features")]


def _rows_set_aside(table: Table, headings: list[Column], reason: str) -> list[Note]:
    """With a warning for numbers under the header whose name does not say that they are no measurements."""
    sure, doubtful = [], []
    for heading in headings:
        is_guessed = heading.lines[0] > table.headings[0].lines[0] and not table.is_declared
        is_named = (describes_samples(heading.name) or is_summary(heading.name)) and not names_traits(heading.name)
        if is_guessed and np.isfinite(heading.values).sum() > heading.is_text.sum() and not is_named:
            doubtful.append(heading.name)
        else:
            sure.append(heading.name)
    return [
        *Aside.of(f"Set aside as {reason}", sure),
        *Aside.of(f"Left out, though they hold numbers, as {reason}", doubtful, Kind.LEFT_OUT),
    ]
