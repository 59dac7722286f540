"""A sample's name, from its file's: S1.genes.results, S1_ReadsPerGene.out.tab or S1/quant.sf."""

import re
from collections import Counter
from pathlib import PurePath

from ..._base import shell
from ..._base.errors import InputError

_EXTENSION = re.compile(r"(\.(txt|tsv|csv|tab|sf|out|results|gz|bz2|xz))+$", re.IGNORECASE)
_CONTENT = re.compile(
    r"((^|[._-])(counts?|htseq|featurecounts|star|rsem|salmon|kallisto|quant|abundance|genes?|isoforms?|tpm|fpkm|uq"
    r"|rna_seq|augmented|mirnaseq|mirbase21|mirnas|quantification)|[._-]?ReadsPerGene)+$",
    re.IGNORECASE,
)


def split_name(name: str) -> tuple[str, str]:
    """The sample's part, which may be empty, and the part that says what the file holds."""
    bare = _EXTENSION.sub("", name)
    stem = _CONTENT.sub("", bare)
    return stem, bare[len(stem) :].lstrip("._-")


def name_samples(paths: list[PurePath], folder: str) -> tuple[list[str], list[list[str]]]:
    """From their paths within `folder`. Also the other names by which a sheet may know them."""
    parts = [(folder, *path.parts[:-1], split_name(path.name)[0]) for path in paths]
    if twice := [path for path, own in zip(paths, parts, strict=True) if parts.count(own) > 1]:
        raise InputError(
            f"{folder} has several files for one sample, such as {twice[0]}. Say which to read with --files, such as "
            f"--files {shell.quote(f'*{twice[0].suffix}')}."
        )
    levels = [[own[-depth] for own in parts] for depth in range(1, min(map(len, parts)) + 1)]
    levels += [[own[1] for own in parts]]
    bare = [[split_name(name)[0] for name in level] for level in levels]
    joined = ["/".join(filter(None, own[1:])) for own in parts]
    samples = next(filter(_tell_apart, [*bare, *levels]), joined)
    others = [
        *levels,
        *bare,
        joined,
        [path.as_posix() for path in paths],
        [f"{folder}/{path.as_posix()}" for path in paths],
        [path.name for path in paths],
        [re.sub(r"\.(gz|bz2|xz)$", "", path.name) for path in paths],
        [_EXTENSION.sub("", path.name) for path in paths],
        [name.partition(".")[0] for name in samples],
        _without_common_end(samples),
    ]
    if all(found := [re.fullmatch(r"(GSM\d+)[._-](.+)", name) for name in samples]):  # GEO's accession and title
        others += [[match[part] for match in found if match] for part in (1, 2)]
    return samples, [list(names) for names in dict.fromkeys(map(tuple, filter(_tell_apart, others)))]


def _tell_apart(names: list[str]) -> bool:
    return all(names) and max(Counter(names).values()) == 1


def _without_common_end(names: list[str]) -> list[str]:
    """S1_trimmed and S2_trimmed as S1 and S2."""
    ends = (names[0][mark.start() :] for mark in re.finditer(r"[._-]", names[0]))
    end = next((end for end in ends if all(name.endswith(end) for name in names)), "")
    return [name.removesuffix(end) for name in names]
