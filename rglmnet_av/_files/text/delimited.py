"""A plain table's separator and header, judged from its first lines."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..._base.errors import InputError
from ..._base.numerals import looks_numeric
from ..._validation.wording import some
from ..lookup import name_key
from ..names import is_run, is_title, names_rows
from ..notes import Noted
from ..read_options import ReadOptions
from .body import Body, read_body
from .cells import Cells, Column
from .source import Source
from .tokens import split

FirstRows = list[tuple[int, list[str]]]  # line number and cells
_SEPARATORS = ("\t", ";", ",", "|", " ")
_SAMPLE_CELLS = 200_000
_NARROW = 4  # columns
_TITLE_CELLS = 5  # at most, as in a study, a date and an author. A judgement
_JUDGED_COLUMNS = 500
_LEAST_SPANS = 3  # names in a merged header. A judgement: two are more often the classes
_MOST_SPANNED = 6  # replicates under one name. A judgement
MOST_HEADINGS = 60  # rows under a header. A judgement: SomaScan has about 25, and nSolver 20


def read_delimited(source: Source, options: ReadOptions) -> Cells:
    head = source.head
    if options.header_row is not None and options.header_row + 2 > len(head):
        head = [line for _, line in zip(range(options.header_row + 50), source.lines(), strict=False)]
    declared = re.fullmatch(r'"?sep=(.)"?\s*', head[0]) if head else None  # Excel's own hint
    head = ["", *head[1:]] if declared else head
    sep = source.sep or {"tab": "\t", "\\t": "\t"}.get(options.sep or "", options.sep)
    sep = sep or (declared[1] if declared else find_separator(head))
    if len(sep) != 1:
        raise InputError(f"--sep takes one character, or the word tab, not {sep!r}.")
    rows = sample_rows(head, sep, options.header_row or 0)
    if len(rows) < 2:
        if any(line.count('"') % 2 for line in head):
            raise InputError(f"The first lines of {source.path} cannot be read. Is a quote left open?")
        raise InputError(f"{source.path} {'has no rows below its header' if rows else 'is empty'}.")
    header = _find_header(source, rows, options)
    first = header + 1
    while first < len(rows) - 1 and _describes_columns(rows[first][1]):
        first += 1
    names, moved = _names(source, rows[header][1], [row for _, row in rows[first:]], options)
    above = [] if options.is_sheet else _headings_above(rows, header, len(names))
    skipped = [row[0] for row in rows[:header] + rows[header + 1 : first] if row not in above]
    said = Noted()
    if skipped:
        said = said.noting(f"Skipped as title or comment in {source.name}: row {some(skipped)}.")
    if moved:
        said = said.noting(f"The header of {source.name} has no name for the first column, and was moved right by one.")
    ragged = MOST_HEADINGS if not options.is_sheet and not any(rows[header][1][:1]) else 0
    body = Body(
        names, rows[first][0] - 1, sep, options.decimal, ragged_rows=ragged, may_be_stacked=not options.is_sheet
    )
    return replace(read_body(source, body, options), header=rows[header][0], above=tuple(above)).after(said)


def _headings_above(rows: FirstRows, header: int, width: int) -> FirstRows:
    """What stands above an empty line is a preamble or another table, unless it leaves the corner blank."""
    block = header
    while block and rows[block - 1][0] == rows[block][0] - 1:
        block -= 1
    near = [row for k, row in enumerate(rows[:header]) if k >= block or not row[1][0]]
    return [row for row in near if _reaches_over_columns(row[1], width)]


def _reaches_over_columns(row: list[str], width: int) -> bool:
    """Whether a row above the header says something of each column, or of runs of them, as a title does not."""
    filled = [j for j, cell in enumerate(row) if cell]
    if row[0].startswith("#") or filled[-1] >= width:
        return False
    if not row[0]:
        return len(filled) > 1 or (len(row) >= width and filled[0] > 1)
    is_title = filled[-1] == len(filled) - 1 and len(filled) < min(width, _TITLE_CELLS + 1)
    return len(filled) > 2 and filled[-1] > width / 3 and not is_title


def sample_rows(lines: list[str], sep: str, at_least: int = 0) -> FirstRows:
    """The first rows that are not empty."""
    found = split("\n".join([*lines, ""]).encode(), sep) if lines else None
    if found is None:  # the lines end inside quotes
        return sample_rows(lines[: len(lines) // 2], sep) if lines else []
    count = max(int((found.ends < _SAMPLE_CELLS).sum()), at_least + 8)
    rows = [(int(line) + 1, found.row(i)) for i, line in enumerate(found.lines[:count])]
    return [row for row in rows if any(row[1])]


def header_test(options: ReadOptions) -> Callable[[list[str]], bool]:
    """Whether a row names what is sought."""
    ids = {text for text in options.known_ids if not looks_numeric(text)}  # a row of data may hold any number
    if options.known_ids:
        return lambda row: len(ids.intersection(row)) > len(row) / 2 > 2
    return lambda row: options.target is not None and name_key(options.target) in map(str.casefold, row)


def find_separator(head: list[str]) -> str:
    """The one that splits the lines most evenly and yields the most numbers. Spaces are the last resort."""
    lines = [line for line in head if line.strip()]
    lines = [line for line in lines if not line.startswith("#")][:60] or lines[:60]
    # Separators inside quotes do not count. A long line is judged by its start, and by how many it has in all.
    bare = [re.sub(r'"[^"]*"', lambda m: "0" if looks_numeric(m[0][1:-1]) else "x", line) for line in lines]

    def merit(sep: str) -> tuple[bool, bool, bool, bool, int, int]:
        counts = [len(line.split()) - 1 if sep == " " else line.count(sep) for line in bare]
        widths = Counter(count for count in counts if count)
        usual = max(widths, key=widths.__getitem__, default=0)
        # A header has as many fields as its rows, or one fewer. A separator within cells is missing from it.
        start = counts.index(usual) if usual else 0
        headed = usual > 0 and (start == 0 or counts[start - 1] >= usual - 1 or _looks_like_names(bare[start], sep))
        numbers = sum(looks_numeric(cell) for line in bare for cell in line[:2000].split(sep)[:40])
        splits = widths.total() > len(bare) / 2
        even = bool(usual) and set(counts[1:]) == {usual} and counts[0] in (usual, max(usual - 1, 1))
        return splits, sep != " " or numbers > 2 * len(bare), headed, even, numbers, widths[usual]

    return max(_SEPARATORS, key=merit)


def _looks_like_names(line: str, sep: str) -> bool:
    cells = line[:2000].split(sep)
    return sum(map(looks_numeric, cells)) < len(cells) / 2 or not any(other in line for other in "\t" if other != sep)


def _filled(row: list[str]) -> int:
    return len(row) - row.count("")


def _describes_columns(row: list[str]) -> bool:
    """QIIME's row of types, or a comment, below the header."""
    return row[0].lower().startswith("#q2:") or (row[0].startswith("#") and _filled(row) == 1 and " " in row[0])


def _find_header(source: Source, rows: FirstRows, options: ReadOptions) -> int:
    """The first row that names what is sought and is as full as the table, else the first that is as full."""
    if (header_row := options.header_row) is not None:
        for index, (line, _) in enumerate(rows[:-1]):
            if line == header_row:
                return index
        raise InputError(f"--header-row {header_row} of {source.path} is empty, or has no rows below it.")
    is_header = header_test(options)
    usual = Counter(_filled(row) for _, row in rows[-50:]).most_common(1)[0][0]
    full = [index for index, (_, row) in enumerate(rows[:-1]) if _filled(row) >= usual / 2]
    # cBioPortal describes its columns in rows that start with #. QIIME's header itself does, but stands alone.
    comments = next((k for k, index in enumerate(full) if not rows[index][1][0].startswith("#")), 0)
    if any(
        set(rows[index][1][1:]) <= {"STRING", "NUMBER", "BOOLEAN", ""}
        for index in full[:comments]
        if _filled(rows[index][1]) > 1
    ):
        full = full[comments:]
    wide = [index for index in full if _filled(rows[index][1]) >= usual - 1 and len(rows[index][1]) > 1]
    named = [index for index in full if is_header(rows[index][1])]
    # A row of labels under the header names the target too, in its first cell, and then repeats itself.
    named = [index for index in named if not (wide and index > wide[0] and _is_row_of_labels(rows, index, options))]
    if named or not wide:
        return next(iter(named), 0)
    data = rows[wide[-1]][1]
    # Above a narrow table, a title of two cells is nearly as full as the header.
    whole = next((index for index in wide if len(rows[index][1]) >= len(data)), wide[0])
    if len(data) <= _NARROW and any(map(looks_numeric, data)) and not any(map(looks_numeric, rows[whole][1])):
        return whole
    return _names_above(rows, wide[0], data, options)


def _names_above(rows: FirstRows, first_full: int, data: list[str], options: ReadOptions) -> int:
    """Headings with a blank corner are less full than the data. Then the header is the first that names the numbers."""
    numeric = [j for j, cell in enumerate(data[:_JUDGED_COLUMNS]) if looks_numeric(cell)]

    def count(row: list[str], is_number: bool) -> int:
        return sum(j < len(row) and bool(row[j]) and looks_numeric(row[j]) == is_number for j in numeric)

    if not first_full or 2 * count(rows[first_full][1], True) <= len(numeric):
        return first_full
    for index, (_, row) in enumerate(rows[:first_full]):
        as_wide = len(row) >= len(rows[first_full][1])
        names_most = 2 * count(row, False) >= max(len(numeric), 4)
        if as_wide and not row[0].startswith("#") and names_most:
            return index
    above, below = rows[first_full - 1][1], rows[first_full][1]
    is_merged = _is_spread(above, numeric) and not _heads_columns(below, above, data, options)
    return first_full - 1 if is_merged else first_full


def _is_spread(row: list[str], numeric: list[int]) -> bool:
    """Whether it has distinct names, each merged across a few columns of numbers."""
    named = [j for j in numeric if j < len(row) and row[j]]
    if len(named) < _LEAST_SPANS or row[0].startswith("#") or len({row[j] for j in named}) < len(named):
        return False
    return bool(np.diff(named).min() > 1) and _MOST_SPANNED * len(named) >= len(numeric)


def _heads_columns(row: list[str], above: list[str], data: list[str], options: ReadOptions) -> bool:
    """Whether a row of numbers holds IDs or wavelengths, under a row of groups, and no measurements."""
    cells = [cell for cell in row[1:_JUDGED_COLUMNS] if looks_numeric(cell)]
    if not row[0] or is_title(row[0]) or 2 * sum(cell in options.known_ids for cell in cells) > len(cells):
        return True
    if name_key(above[0]) == name_key(options.target or "\0"):
        return True
    # Whole numbers may be counts, but not over decimals, nor where the row above leaves the corner to them.
    data_has_decimals = any(looks_numeric(cell) and not cell.isdigit() for cell in data[1:])
    if all(map(str.isdigit, cells)) and (data_has_decimals or not above[0]):
        return True
    decimal = "," if any("," in cell for cell in cells) else "."
    steps = np.diff(Column.of("", row[0], cells, decimal=decimal).values)
    return bool((steps > 0).all() or (steps < 0).all())


def _is_row_of_labels(rows: FirstRows, index: int, options: ReadOptions) -> bool:
    row = rows[index][1]
    names_target = options.target is not None and name_key(options.target) in map(str.casefold, row[:3])
    return names_target and (len(set(row)) < len(row) or all(map(looks_numeric, row[1:])))


def _names(source: Source, header: list[str], body: list[list[str]], options: ReadOptions) -> tuple[list[str], bool]:
    """One name for each field of the rows, and whether a padded header was found to sit one to the left."""

    def width(row: list[str]) -> int:
        return next((j for j in range(len(row), 0, -1) if row[j - 1]), 0)

    named, used = width(header), max(map(width, body))
    full = [row for row in body if _filled(row) > 1]
    unnamed, moved = options.row_names, False
    if unnamed is None and used == named + 1 and full and all(len(row) > named for row in full):
        # R leaves the row names' column out of the header, and a spreadsheet may then pad its end.
        moved = len(header) != named and _is_shifted(source, header, full, options)
        unnamed = "yes" if moved or len(header) == named else "no"
    names = ["", *header] if unnamed == "yes" else header
    names = names[: max(width(names), used)]
    if options.target is not None and name_key(options.target) in (folded := [name.casefold() for name in names]):
        j = folded.index(name_key(options.target))
        numbers = [name for name in names if looks_numeric(name)]
        counts = all(name.isdigit() for name in numbers) and len(set(numbers)) == len(numbers) > 2
        repeats = any(row[j : j + 1] == [names[j]] and row[: len(names)] != names for row in body)
        if repeats and len(numbers) >= len(names) / 2 and not (counts and is_run(np.array(numbers, dtype=float))):
            raise InputError(
                f"{source.path} has no header: its first row holds numbers, and {names[j]!r} is one of the values in "
                "its column. Add a row of column names, and give the name of that column to --target."
            )
    return names, moved


def _is_shifted(source: Source, header: list[str], body: list[list[str]], options: ReadOptions) -> bool:
    """The last column has no name. Either it lacks one, or the first does and the header sits one to the left."""
    last = max(j for j, name in enumerate(header) if name) + 1
    first, end = [row[0] for row in body], [row[last] for row in body]
    if not any(map(looks_numeric, body[0])) and any(
        map(looks_numeric, body[-1])
    ):  # a second heading, which may name it
        return False
    could_be_names = len(set(first)) > 0.8 * len(first) and all(
        cell.isdigit() or not looks_numeric(cell) for cell in first
    )
    if not could_be_names or not header[0] or names_rows(header[0]) or end.count("") > len(end) / 2:
        return False
    shifted: bool | None = None
    if header[0] in options.known_ids:
        shifted = all(map(looks_numeric, filter(None, end))) or None
    elif options.known_ids:
        shifted = False
    elif options.target is not None and name_key(options.target) in (folded := [name.casefold() for name in header]):
        j = folded.index(name_key(options.target))
        here, beside = (len({row[k] for row in body}) for k in (j, j + 1))
        shifted = True if 2 * beside < here else False if 2 * here < beside else None
    if shifted is None:
        raise InputError(
            f"The header of {source.path} names one column fewer than its rows have. Either the rows start with a name "
            f"({first[0]!r}), which --row-names yes says, or the last column is unnamed, which --row-names no says."
        )
    return shifted
