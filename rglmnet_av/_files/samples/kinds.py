"""Kinds of value, such as counts beside rates. A reading takes one of them, and never a mix."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

from ..._base.errors import InputError
from ..._validation.wording import some
from ..lookup import as_typed
from ..names import names_time_or_dose
from ..notes import Kind, Note
from ..read_options import ReadOptions
from ..text.cells import Column

T = TypeVar("T", bound=Hashable)

# Words that name a kind of value wherever they stand, as in `MaxLFQ` or `NumReads`.
_VALUES = re.compile(
    r"\w*(intensity|intensities|abundances?|quantity|counts?|reads|lfq|ibaq|pval|pvalue|concentration|expression)"
    r"|tpm|fpkm|rpkm|cpm|rpm|npx|mfi|rfu|peptides|psms|coverage"
)
# Words that do so too, but may as well name samples: Ct for control, beta cells, an area of the brain.
_MAYBE_VALUES = re.compile(r"area|height|signal|beta|ct|cq|ratio|conc|expr|raw|norm|normali[sz]ed|value")
_QUALIFIERS = re.compile(
    r"log\d*|avg|mean|total|unique|razor|spectral|peak|detection|reporter|corrected|expected|est|read|ms|pg|pep|eg|fg|p"
    r"|sequence|scaled|grouped"
)
_REPLICATE = re.compile(
    r"(?<![^\W_])((tech|rep|replicate|r|run|inj|injection|well|lane|l|plate)[\W_]?\d+|\d+|[a-d])$", re.I
)
# A number after one of these is a time, a dose or a base, and neither a replicate's nor a run's.
_QUANTITY = r"(?<![^\W_])(?:(?:day|week|wk|month|year|hour|time(?:point)?|visit|dose|cycle|log)[\W_]?|[dtv])\d+"
MEANINGFUL_NUMBER = re.compile(rf"{_QUANTITY}|(?<![^\W_])\d+ ?(?:h|hrs?|min|days?|weeks?)(?![^\W_])", re.I)
PLAIN = "plain"  # what --layer calls the kind that has no name, such as `S01` beside `S01 pval`
_SEVERAL = 3  # samples
_LEAST_FULL = 0.8  # the share of all pairs of a name and a kind that must occur. A judgement


def words_in(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.lower())


def surely_names_values(text: str) -> bool:
    return any(map(_VALUES.fullmatch, words_in(text)))


def names_values(text: str) -> bool:
    return surely_names_values(text) or any(map(_MAYBE_VALUES.fullmatch, words_in(text)))


def is_part_of_kind(word: str) -> bool:
    return names_values(word) or bool(_QUALIFIERS.fullmatch(word.lower()))


def without_replicate(name: str) -> str:
    """`Area rep2` as `Area`, and `b` as nothing. `Day 7` stays."""
    if any(found.end() == len(name) for found in MEANINGFUL_NUMBER.finditer(name)):
        return name
    return _REPLICATE.sub("", name).rstrip(" ._-")


def telling_apart(names: Sequence[str], labels: Iterable[Column]) -> Column | None:
    """The label that tells the copies of each name apart, with the same few values for all, as a second header does."""
    copies = Counter(name for name in names if name)
    if 2 * sum(count > 1 for count in copies.values()) < len(copies) or not copies:
        return None
    found = []
    for label in labels:
        pairs = Counter((name, text) for name, text in zip(names, label.texts, strict=True) if name)
        usual = usual_kinds([text for _, text in pairs])
        is_full = len(usual) > 1 and len(pairs) >= max(_LEAST_FULL * len(usual) * len(copies), len(copies) + 1)
        has_words = any(map(names_values, usual))
        # Each kind may have replicates, but then equally many. Dates and trays cross each other unevenly.
        is_even = has_words or len(set(pairs.values())) == 1
        if is_full and is_even and len(usual) < len(pairs):
            found.append((not has_words, copies.total() / len(pairs), label))
    return min(found, key=lambda each: each[:2])[2] if found else None


def usual_kinds(kinds: Iterable[T]) -> list[T]:
    """Those that at least half as many samples have as the commonest."""
    counts = Counter(kinds)
    most = max(counts.values(), default=0)
    return [kind for kind, count in counts.items() if 2 * count >= most]


def offered_kinds(kinds: Iterable[T]) -> list[T]:
    """The usual ones, and any that several samples have, as those who came to a second visit do."""
    counts = Counter(kinds)
    usual = usual_kinds(counts.elements())
    return [kind for kind, count in counts.items() if kind in usual or count >= _SEVERAL]


def choose_kind(
    file: str, kinds: list[str], options: ReadOptions, preferred: Sequence[str] = ()
) -> tuple[str, list[Note]]:
    """The kind that --layer names, or the only one, or the one without a name, or the first that is `preferred`."""
    named = [kind for kind in kinds if kind]
    if not named:
        return "", []
    if options.layer == PLAIN and "" in kinds:
        return "", [Note(f"The values are the plain ones; --layer picks one of {some(named, 10)}.")]
    if options.layer is not None:
        chosen = _asked_for(file, named, options.layer)
    elif "" in kinds:
        said = (
            f"Left out of {file}: the samples' further values {some(named, 10)}. --layer picks one of those instead."
            f"{replicate_advice(kinds)}"
        )
        return "", [Note(said, Kind.LEFT_OUT)]
    else:
        chosen = _settled(file, named, preferred)
    said = f"The values are the {chosen!r} ones"
    if len(named) > 1:
        said += f"; --layer picks one of {some((kind for kind in named if kind != chosen), 10)}"
    return chosen, [Note(f"{said}.")]


def _asked_for(file: str, kinds: list[str], layer: str) -> str:
    """Spaces and marks do not count, since R turns them into points. A part of a name will do, if only one has it."""
    wanted = " ".join(words_in(layer))
    spelled = {kind: " ".join(words_in(kind)) for kind in kinds}
    exact = [kind for kind in kinds if kind == layer]
    same = [kind for kind in kinds if spelled[kind] == wanted]
    within = [kind for kind in kinds if f" {wanted} " in f" {spelled[kind]} "]
    around = [kind for kind in kinds if f" {spelled[kind]} " in f" {wanted} "]  # `mzML Peak area` for `Peak area`
    around = [kind for kind in around if re.findall(r"\d+", kind) == re.findall(r"\d+", layer)]
    shared = set.intersection(*(set(words_in(kind)) for kind in kinds)) - set(words_in(layer))
    but_shared = [kind for kind in kinds if [word for word in words_in(kind) if word not in shared] == words_in(layer)]
    found = exact or same or but_shared or within or [kind for kind in around if len(kinds) == 1]
    if len(found) != 1:
        raise InputError(f"--layer {layer!r} is not one of the kinds of value in {file}, which has {some(kinds, 20)}.")
    return found[0]


def _settled(file: str, kinds: list[str], preferred: Sequence[str]) -> str:
    if len(kinds) == 1:
        return kinds[0]
    for pattern in preferred:
        found = [kind for kind in kinds if re.fullmatch(pattern, kind, re.IGNORECASE)]
        if len(found) == 1:
            return found[0]
    raise InputError(
        f"{file} has several kinds of value for each sample: {some(kinds, 20)}. Name one with --layer, as in "
        f"{as_typed('--layer', kinds[0])}.{replicate_advice(kinds)}"
    )


def doubting_replicates(label: Column) -> list[Note]:
    """A warning, unless the label in which averaged measurements differ only numbers them."""
    values = list(dict.fromkeys(label.texts))
    are_numbered = len(set(map(without_replicate, values))) == 1 or not label.mostly_text
    if are_numbered and not names_time_or_dose(label.name):
        return []
    said = (
        f"What was averaged differs in {label.name!r} ({some(values, 4)}). If those are no replicates, leave out "
        "--replicates."
    )
    return [Note(said, Kind.CAUTION)]


def replicate_advice(kinds: list[str]) -> str:
    if len(set(map(without_replicate, kinds))) == len(kinds):
        return ""
    return " If they are replicates, average them with --replicates mean."
