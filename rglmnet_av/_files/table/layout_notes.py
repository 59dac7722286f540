"""What is said of a table's layout: which way round it is, and which rows and columns were not used."""

import numpy as np

from ..._base.types import Floats
from ..lookup import picked
from ..names import describes_samples, is_run, is_summary, may_be_identifier, names_traits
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
            *_unnamed_columns(table, samples),
        ]
    if len(table.headings) == 1:
        return []
    headings = [heading for k, heading in enumerate(table.headings) if k != naming]
    said = f"{file} has its features in columns, named by row {table.headings[naming or 0].lines[0]}."
    return [said, *_rows_set_aside(table, headings, "rows that describe the features")]


def _unnamed_columns(table: Table, samples: Samples) -> list[Note]:
    """Numbers that have no name may be samples, or replicates. The first column may only count the rows."""
    later = range(max(table.corner, 1), len(table.cells.names))
    unnamed = [j for j in later if not table.cells.names[j] and not table.is_text[j]]
    unused = np.setdiff1d(unnamed, np.union1d(samples.positions, samples.of_other_kinds))
    places = [f"column {j + 1}" for j in unused.astype(int).tolist()]
    return Aside.of("Left out, as columns of numbers that have no name", places, Kind.LEFT_OUT)


def _rows_set_aside(table: Table, headings: list[Column], reason: str) -> list[Note]:
    """With a warning for numbers under the header whose name does not say that they are no measurements."""
    sure, doubtful = [], []
    for heading in headings:
        is_under = heading.lines[0] >= table.headings[0].lines[0] and heading.lines[0] > table.cells.header
        is_guessed = is_under and not table.is_declared
        numbers = heading.values[np.isfinite(heading.values)]
        if is_guessed and len(numbers) > heading.is_text.sum() and not _is_surely_no_feature(heading.name, numbers):
            doubtful.append(heading.name)
        else:
            sure.append(heading.name)
    return [
        *Aside.of(f"Set aside as {reason}", sure),
        *Aside.of(f"Left out, though they hold numbers, as {reason}", doubtful, Kind.LEFT_OUT),
    ]


def _is_surely_no_feature(name: str, numbers: Floats) -> bool:
    """`Age` may be one of a clinic's measurements, and `NO` or `PID` a symbol."""
    if may_be_identifier(name) and name.isalpha() and name.isupper():
        return is_run(numbers)
    return (describes_samples(name) or is_summary(name)) and not names_traits(name)
