"""The rows below a header, read block by block into numbers."""

import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..._base.errors import InputError
from ..._base.progress import progress_bar
from ..._base.types import Bools, Floats, Ints
from ..._validation.wording import some
from ..lookup import name_key
from ..names import may_be_identifier
from ..notes import Noted
from ..read_options import ReadOptions
from .cells import Cells, Words
from .numbers import Marks, parse, parse_plain
from .source import Source, check_memory
from .stacked import first_table
from .tokens import Rows, split, text_of

_LEADING = 3  # columns whose spelling is always kept, since they may hold names
_BYTES_PER_CELL = 20  # at the peak of a reading


@dataclass(frozen=True)
class Body:
    """Where a table's rows are. They start after line `header`, counted from 1, and end before a line `until`."""

    names: list[str]
    header: int
    sep: str
    decimal: str | None = None
    until: bytes | None = None
    quote: str = '"'
    escape: str | None = None
    comment: bytes | None = None
    spelled_rows: int = 0  # the first rows, whose spelling is kept
    ragged_rows: int = 0  # the first rows, which may be headings, and may then stop short
    only: tuple[int, ...] | None = None  # the columns to convert, among them the first; the others come out empty
    may_be_stacked: bool = False  # whether other tables may follow


@dataclass(frozen=True)
class _Part:
    words: Words
    lines: Ints
    fields: Ints  # in each row, less any empty ones beyond the header
    filled: Ints


def read_body(source: Source, body: Body, options: ReadOptions) -> Cells:
    marks = Marks(None if source.sep else body.sep)
    parts: list[_Part] = []
    numbers, texts = bytearray(), bytearray()  # they grow in place, where joining arrays would need a second copy
    guesses, cells = set(), 0
    named = set(map(name_key, [*options.named, *options.keep]))
    spelled = np.array(
        [
            j < _LEADING or options.is_sheet or name_key(name) in named or may_be_identifier(name)
            for j, name in enumerate(body.names)
        ]
    )
    wanted = np.ones(len(spelled), dtype=bool) if body.only is None else np.isin(np.arange(len(spelled)), body.only)
    with progress_bar(100, f"reading {source.name}" if options.progress else None, delay=2) as bar:
        for rows in _ahead(_rows(source, body)):
            index = rows.padded(len(body.names))
            if body.decimal is None and not marks.settled:
                marks.see(_sample(rows, index if body.only is None else index[:, wanted][:, 1:]))
            decimal = body.decimal or marks.likely
            part, values, is_text, marked = _convert(
                rows, index, wanted, spelled, decimal, body.spelled_rows - cells // len(body.names)
            )
            parts.append(part)
            numbers += values.data
            texts += is_text.data
            guesses |= {decimal} if marked else set()
            cells += index.size
            if cells > 2**21:
                check_memory(source.name, _BYTES_PER_CELL * cells / max(source.share, 1e-9))
            bar.update(int(100 * source.share) - getattr(bar, "n", 0))
    decimal = body.decimal or marks.decide(source.name)
    said = Noted().noting(*[f"{source.name} was read with decimal commas."] * (decimal == "," != body.decimal))
    if guesses - {decimal}:  # the deciding cells came late
        del numbers, texts
        return read_body(source, replace(body, decimal=decimal), options).after(said)
    shape = -1, len(body.names)
    values, is_text = np.frombuffer(numbers).reshape(shape), np.frombuffer(texts, dtype=bool).reshape(shape)
    table, fields = _join(source, body, parts, values, is_text)
    return _checked(source, body, replace(table, decimal=decimal), fields, options).after(said)


def _rows(source: Source, body: Body) -> Iterator[Rows]:
    line, waiting = 1, b""
    for block in source.blocks():
        if line <= body.header:
            *skipped, block = block.split(b"\n", body.header - line + 1)
            line += len(skipped)
        block, ended = waiting + block, False
        if body.until and (end := (b"\n" + block).find(b"\n" + body.until)) >= 0:
            block, ended = block[:end], True
        if body.comment and body.comment in block:
            block = re.sub(b"(?m)^ *" + body.comment + b".*$", b"", block)
        rows = split(block, body.sep, body.quote, body.escape) if block else None
        waiting = b"" if rows else block
        if rows:
            yield replace(rows, lines=rows.lines + line)
            line += block.count(b"\n")
        if len(waiting) > 2**22 or (ended and waiting):
            break
        if ended:
            return
    if waiting:
        odd = next((k for k, text in enumerate(waiting.split(b"\n")) if text.count(body.quote.encode()) % 2), 0)
        raise InputError(f"Line {line + odd} of {source.path} cannot be read. Is a quote left open?")
    if body.until:
        raise InputError(f"{source.path} is incomplete: it ends before its line {body.until.decode()}.")


def _ahead(blocks: Iterator[Rows]) -> Iterator[Rows]:
    """Splits the next block on another thread while this one is converted. Arrow lets both run at once."""
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, blocks, None)
        while (rows := coming.result()) is not None:
            coming = pool.submit(next, blocks, None)
            yield rows


def _sample(rows: Rows, index: Ints) -> list[list[str]]:
    """Some cells of the columns that have a point or a comma."""
    if not any(map(text_of(rows.cells).__contains__, b".,")):
        return []
    marked = pc.or_(*(pc.match_substring(rows.cells, mark) for mark in ".,")).to_numpy(zero_copy_only=False)[index]
    columns = np.flatnonzero(marked.any(axis=0))
    found = []
    for j in columns[:: max(1, len(columns) // 30)].tolist():
        chosen = np.append(np.flatnonzero(marked[:, j])[:20], np.flatnonzero(~marked[:, j])[:3])
        found.append([text.strip() for text in rows.cells.take(index[chosen, j]).to_pylist()])
    return found


def _convert(
    rows: Rows, index: Ints, wanted: Bools, spelled: Bools, decimal: str, spelled_rows: int
) -> tuple[_Part, Floats, Bools, bool]:
    """Also the numbers, which cells are text, and whether the decimal mark mattered. Columns of text join `spelled`."""
    width, fields = index.shape[1], rows.ends - rows.starts
    filled = (pc.binary_length(rows.cells).to_numpy() > 0)[index].sum(axis=1)
    for i in np.flatnonzero((fields > width) | (filled < width)).tolist():
        if fields[i] > width and not any(rows.cells[int(rows.starts[i]) + width : int(rows.ends[i])].to_pylist()):
            fields[i] = width
        elif fields[i] > width or filled[i] < 3:
            row = rows.row(i)
            filled[i], fields[i] = sum(map(bool, row)), fields[i] if any(row[width:]) else min(fields[i], width)
    used = filled > 0
    index = index if used.all() else index[used]
    values, is_text = np.empty(index.shape), np.zeros(index.shape, dtype=bool)
    values[:, ~wanted], marked = np.nan, False
    for columns in (np.flatnonzero(wanted & ~spelled), np.flatnonzero(wanted & spelled)):
        cells = rows.cells.take(index.take(columns, axis=1).ravel())
        shape = len(index), len(columns)
        numbers = parse_plain(cells, decimal)
        if numbers is None:
            numbers, text = parse(cells, decimal)
            is_text[:, columns] = text.reshape(shape)
        values[:, columns] = numbers.reshape(shape)
        marked = marked or any(map(text_of(cells).__contains__, b".,"))
    spelled |= 2 * is_text.sum(axis=0) > max(len(index), 4)
    keep = is_text | spelled
    keep[: max(spelled_rows, 0)] = True
    keep[2 * is_text.sum(axis=1) >= width - _LEADING] = True  # a row of labels, among which NA may be one
    keep[:, ~wanted] = False
    kept = np.flatnonzero(keep)  # far quicker than in two dimensions
    kept_rows, kept_columns = np.divmod(kept, width)
    words = Words(kept_rows, kept_columns, rows.cells.take(index.take(kept)))
    return _Part(words, rows.lines[used], fields[used], filled[used]), values, is_text, marked


def _join(source: Source, body: Body, parts: list[_Part], values: Floats, is_text: Bools) -> tuple[Cells, Ints]:
    """All rows but the footnotes, and the number of fields in each."""

    def joined(name: str) -> Any:
        return np.concatenate([getattr(part, name) for part in parts])

    if not sum(len(part.lines) for part in parts):
        raise InputError(f"{source.path} has no rows below its header.")
    lines, fields, filled = joined("lines"), joined("fields"), joined("filled")
    offsets = np.cumsum([0, *(len(part.lines) for part in parts)])
    rows = np.concatenate([part.words.rows + offset for part, offset in zip(parts, offsets, strict=False)])
    columns = np.concatenate([part.words.columns for part in parts])
    texts = pa.concat_arrays([part.words.texts for part in parts])

    fullest = filled.max()

    def is_footnote(row: int) -> bool:
        first = texts[int(np.searchsorted(rows, row))].as_py()
        return bool(filled[row] < fullest - 1 and (filled[row] == 1 or first.startswith("#")))

    count = len(lines)
    while count > 1 and is_footnote(count - 1):
        count -= 1
    order = np.flatnonzero(rows < count)
    order = order[np.argsort(columns[order], kind="stable")]
    words = Words(rows[order], columns[order], texts.take(order))
    cells = Cells(source.name, body.names, values[:count], is_text[:count], words, lines[:count], header=body.header)
    if count < len(lines):
        cells = cells.noting(f"Skipped as footnote in {source.name}: row {some(lines[count:])}.")
    return cells, fields[:count]


def _checked(source: Source, body: Body, cells: Cells, fields: Ints, options: ReadOptions) -> Cells:
    """The header's own table, if each of its rows fits that."""
    names, lines = body.names, cells.lines
    needed = max((j + 1 for j, name in enumerate(names) if name), default=0)
    is_short = fields < needed
    is_short[: body.ragged_rows] &= np.isfinite(cells.values[: body.ragged_rows]).any(axis=1)
    is_ragged = is_short | (fields > len(names))
    if body.may_be_stacked:
        cells = first_table(cells, is_ragged, options)
    misfits = np.flatnonzero(is_ragged & np.isin(lines, cells.lines))
    if len(misfits):
        raise InputError(
            f"Row {lines[misfits[0]]} of {source.path} has {fields[misfits[0]]} fields, but the header has "
            f"{len(names)}. Correct that row, or if the separator or the header was misjudged, give --sep or "
            "--header-row."
        )
    # A stray quote can swallow whole rows.
    words = cells.words
    spans_lines = np.isin(words.rows, np.flatnonzero(np.diff(cells.lines) > 1)[:1000])
    for row, text in zip(words.rows[spans_lines], words.texts.filter(spans_lines).to_pylist(), strict=True):
        if "\n" in text and max(map(text.count, ",;\t|")) >= max(len(names) - 1, 3):
            raise InputError(f"Line {cells.lines[row]} of {source.path} cannot be read. Is a quote left open?")
    return cells
