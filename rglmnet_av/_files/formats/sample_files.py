"""A folder with one file for each sample, or one such file alone."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ..._base.errors import InputError
from ..._base.progress import progress_bar
from ..._validation.wording import some
from ..assay import Assay
from ..folders.listing import Listing, list_samples
from ..folders.naming import name_samples
from ..folders.programs import SampleFile, identify
from ..names import find_symbols
from ..read_options import ReadOptions
from ..text.body import Body, read_body
from ..text.cells import Cells, Column
from ..text.codes import Codes
from ..text.source import Source, check_memory


def recognises(source: Source, options: ReadOptions) -> bool:
    if options.is_sheet:
        return False
    return source.path.is_dir() or _alone(source) is not None


def _alone(source: Source) -> SampleFile | None:
    """Its columns of lengths and counts would otherwise be taken for samples."""
    file = identify(source)
    return file if file and file.program and file.names == file.program.header.split() else None


def read(source: Source, options: ReadOptions) -> Assay:
    alone = None if source.path.is_dir() else _alone(source)
    folder = source.path.parent if alone else source.path
    listing = Listing([alone], []) if alone else list_samples(folder, options.files, options.encoding)
    files = listing.samples
    samples, aliases = name_samples([file.path.relative_to(folder) for file in files], folder.resolve().name)
    first = _cells(files[0], options)
    features = first.texts(0)
    check_memory(source.name, 16.0 * len(files) * len(features))
    values = np.empty((len(files), len(features)))
    title = f"reading {source.name}" if options.progress else None
    for k, file in enumerate(progress_bar(len(files), title, files, delay=2)):
        j = file.column(options.layer)
        cells = _cells(file, options, only=(0, j))
        values[k] = cells.numbers(j)[slice(None) if cells.spelled_alike(first) else _order(cells, first)]
    beside = [j for j in range(1, len(first.names)) if j not in files[0].numeric]
    names = [first.names[j] if files[0].has_header else "symbol" for j in beside]  # htseq-count's --additional-attr
    symbols = find_symbols(names, lambda k: first.texts(beside[k]))
    if options.feature_column is not None:
        features = first.texts(first.find(options.feature_column, "--feature-column"))
    about = [Column.of(source.name, "folder", [file.path.parent.name for file in files])]
    assay = replace(Assay.whole(source.name, values, samples, features, symbols, about), aliases=aliases)
    return assay.noting(*_notes(source.name, folder, listing, options))


def _cells(file: SampleFile, options: ReadOptions, only: tuple[int, ...] | None = None) -> Cells:
    source = Source(file.path, options.encoding)
    source.name = str(file.path)  # all of salmon's files have one name
    cells = read_body(source, Body(file.names, file.header, file.sep, options.decimal, only=only), ReadOptions.of())
    return cells.without(Codes.of(options.missing))


def _order(cells: Cells, first: Cells) -> list[int]:
    """The rows that hold the first file's features."""
    own, features = cells.texts(0), first.texts(0)
    if own == features:
        return list(range(len(own)))
    position, known = {name: i for i, name in enumerate(own)}, set(features)
    if position.keys() == known and len(own) == len(known) == len(features):
        return [position[name] for name in features]
    lacks, adds = [name for name in features if name not in position], [name for name in own if name not in known]
    found = [f"lacks {some(lacks, 3)}"] * bool(lacks) + [f"also has {some(adds, 3)}"] * bool(adds)
    raise InputError(
        f"The features of {cells.file} differ from those of {first.file}: it "
        f"{', and '.join(found) or 'repeats others'}. Quantify every sample with one annotation. If one of the two is "
        "no sample, choose the files with --files."
    )


def _notes(name: str, folder: Path, listing: Listing, options: ReadOptions) -> list[str]:
    file = listing.samples[0]
    said = f"{name} has one file for each sample, such as {file.path.relative_to(folder)}"
    said += f", from {file.program.name}." if file.program else "."
    if len(file.numeric) > 1 and (file.program is None or file.program.layer):
        j = file.column(options.layer)
        others = some((file.names[k] for k in file.numeric if k != j), 8)
        said += f" The values are its {file.names[j]!r}; --layer picks one of {others}."
    skipped = some(dict.fromkeys(path.name for path in listing.others), 3)
    return [said, *[f"Other files in {name} were passed over (--files chooses): {skipped}."] * bool(skipped)]
