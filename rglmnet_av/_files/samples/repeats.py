"""Several rows of a sheet for one sample, as the GDC gives a patient one for each treatment."""

from collections.abc import Iterable

import numpy as np

from ..._base.errors import InputError
from ..._validation.wording import some
from ..read_options import ReadOptions
from ..text.cells import Cells
from .choosing import meets
from .labels import value_keys


def one_row_each(
    sheet: Cells, rows: dict[int, list[int]], ids: list[str], used: Iterable[str], options: ReadOptions
) -> tuple[dict[int, int], list[str]]:
    """For each sample, the row that holds all that its rows say in the `used` columns. Also what to note."""
    repeated = [k for k, own in rows.items() if len(own) > 1]
    if not repeated:
        return {k: own[0] for k, own in rows.items()}, []
    wanted = np.ones(len(sheet.lines), dtype=bool)
    for condition in options.where:
        for j in sheet.matches(condition.column)[:1]:
            wanted &= meets(sheet.column(j), condition)
    columns = {j: value_keys(sheet.column(j)) for name in used for j in sheet.matches(name)}

    def choose(k: int) -> int:
        own = [i for i in rows[k] if wanted[i]] or rows[k][:1]  # --where will leave out a sample that has none
        best = max(own, key=lambda i: sum(keys[i] is not None for keys in columns.values()))
        for j, keys in columns.items():
            for i in (i for i in own if keys[i] not in (None, keys[best])):
                texts = sheet.texts(j)
                raise InputError(
                    f"Sample ID {ids[k]!r} occurs more than once in {sheet.file}, and rows {sheet.lines[best]} and "
                    f"{sheet.lines[i]} differ in {sheet.names[j]!r} ({texts[best]!r} and {texts[i]!r}). Choose among "
                    "such rows with --where, or correct the sheet."
                )
        return best

    said = (
        f"{sheet.file} has several rows for {len(repeated)} of the samples ({some((ids[k] for k in repeated), 3)}). "
        f"Each counts once, since its rows{' that --where keeps' * (not wanted.all())} agree on the columns in use."
    )
    return {k: choose(k) for k in rows}, [said]
