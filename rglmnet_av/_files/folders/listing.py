"""Which of a folder's files are samples. Logs, alignments and sheets may lie among them."""

import os
from collections import Counter
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

from ..._base import shell
from ..._base.errors import InputError
from ..._validation.wording import some
from ..text.source import Source
from .naming import split_name
from .programs import SampleFile, identify

# The GDC's notes, and the summaries of featureCounts and STAR, have a sample's shape.
_NO_SAMPLES = ("MANIFEST.txt", "annotations.txt", "gdc_manifest*", "gdc_sample_sheet*", "*.summary", "*SJ.out.tab")
_OF_GENES = {"isoforms": "genes", "quant": "quant.genes"}  # RSEM and salmon write transcripts beside genes


@dataclass(frozen=True)
class Listing:
    samples: list[SampleFile]
    others: list[Path]


def files_in(folder: Path) -> list[Path]:
    """At any depth, less hidden ones. Pipelines gather their results as links, so those are followed."""
    found, seen = [], set()
    for place, folders, names in os.walk(folder, followlinks=True):
        seen.add(os.path.realpath(place))
        inner = (name for name in sorted(folders) if not name.startswith("."))
        folders[:] = [name for name in inner if os.path.realpath(Path(place, name)) not in seen]
        found += [Path(place, name) for name in sorted(names) if not name.startswith(".")]
    return found


def own_sheet(folder: Path) -> Path | None:
    """The GDC's sample sheet, if it was saved among the files."""
    found = sorted(folder.glob("gdc_sample_sheet*")) if folder.is_dir() else []
    return found[0] if len(found) == 1 else None


def inputs_in(folder: Path) -> list[Path]:
    """Every file that a reading of this folder may use."""
    found = (path for path in files_in(folder) if isinstance(_look_at(path, None), SampleFile))
    return [*found, *filter(None, [own_sheet(folder)])]


def list_samples(folder: Path, pattern: str | None, encoding: str | None) -> Listing:
    every = files_in(folder)
    asked = [x for x in every if any(fnmatch(y, pattern or "*") for y in (x.name, x.relative_to(folder).as_posix()))]
    looks = {path: _look_at(path, encoding) for path in asked}
    found = _of_one_kind(folder, [look for look in looks.values() if isinstance(look, SampleFile)], pattern)
    if not found:
        raise InputError(
            f"{folder} is a folder, but has no file of one sample's features and values"
            f"{f' that matches {pattern!r}' * bool(pattern)}. It holds {some(x.name for x in every) or 'nothing'}. If "
            "one of those is the table, give that file."
        )
    endings = {_ending(file.path) for file in found}
    used = {file.path for file in found}
    others = [path for path in asked if path not in used]
    for path in (path for path in others if _ending(path) in endings):  # a spoilt sample must not pass for a log
        remedy = "Replace it, or choose the files with --files."
        if isinstance(looks[path], InputError):
            raise InputError(f"{looks[path]} {remedy}")
        starts = set() if _is_note(path) else {x.split(found[0].sep)[0] for x in Source(path, encoding).head}
        if starts.issuperset(found[0].first):
            raise InputError(f"{path} has the features of {found[0].path}, but not its columns of numbers. {remedy}")
    return Listing(found, others)


def _is_note(path: Path) -> bool:
    return any(fnmatch(path.name, name) for name in _NO_SAMPLES)


def _look_at(path: Path, encoding: str | None) -> SampleFile | InputError | None:
    if _is_note(path):
        return None
    try:
        source = Source(path, encoding)
        return identify(source) if any(source.head) else InputError(f"{path} is empty.")
    except InputError as error:
        return error


def _ending(path: Path) -> tuple[str, str]:
    return split_name(path.name)[1], path.suffix


def _of_one_kind(folder: Path, files: list[SampleFile], pattern: str | None) -> list[SampleFile]:
    """Counts and FPKM of the same genes would pass for samples, so their names must agree too."""
    if not (found := [file for file in files if file.program]):
        shared = Counter(name for file in files for name in set(file.first))
        found = [file for file in files if not file.has_header or any(shared[name] > 1 for name in file.first)]
    contents = {file.path: split_name(file.path.name)[1] for file in found}
    if pattern is None:
        held = set(contents.values())
        found = [file for file in found if _OF_GENES.get(contents[file.path]) not in held]
    kinds = {(file.program, None if pattern else contents[file.path]): file.path for file in reversed(found)}
    if len(kinds) > 1:
        examples = sorted(kinds.values())
        end = examples[0].name.removeprefix(split_name(examples[0].name)[0])
        raise InputError(
            f"{folder} holds files of several kinds, such as {some(str(x.relative_to(folder)) for x in examples)}. Say "
            f"which to read with --files, such as --files {shell.quote(f'*{end}')}."
        )
    return found
