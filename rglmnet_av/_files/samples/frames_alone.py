"""IDs and kinds of value in a list of names, where no sheet says what the IDs are."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, takewhile

from ..names import file_stem
from .affixes import COUNTER, MARKS, Split, are_numbers, split_by_ids
from .kinds import is_part_of_kind, names_values, surely_names_values, without_replicate

_MOST_ENDS = 30  # the commonest starts and endings, among which kinds are sought
_MOST_GRIDS = 3  # lists of IDs that are tried, since IDs such as KX-10-B form a grid themselves
_NEARLY_ALL = 0.8  # of the IDs of one kind, that another must have too. A judgement


def split_by_words(names: Sequence[str], preferred: Sequence[str] = (), averaged: bool = False) -> Split | None:
    """Without IDs to go by: names that start or end with words such as `Peak area` give them.

    `preferred` are the patterns of a known program's kinds.
    """
    groups: defaultdict[tuple[str, bool], list[str]] = defaultdict(list)
    for name in names:
        for kind, at_start, rest in _worded(name):
            groups[kind, at_start].append(rest)
    known = [key for pattern in preferred for key in groups if re.fullmatch(pattern, key[0], re.IGNORECASE)]
    if not groups or (not known and max(map(len, groups.values())) < 2):
        return None
    kind, at_start = known[0] if known else max(groups, key=lambda key: len(groups[key]))
    split = split_by_ids(names, _shortest(groups[kind, at_start], at_start), averaged=averaged, apart=True)
    if split is None or known or surely_names_values(kind):
        return split
    # `Ct_1` beside `Tr_1` are a control and a treated sample.
    others = [name for name in set(split.kinds) if name and not names_values(name)]
    covers_most = 2 * split.kinds.count(None) < len(names)
    return split if covers_most and len(others) < len(set(split.kinds) - {None, ""}) / 2 else None


def _worded(name: str) -> Iterator[tuple[str, bool, str]]:
    """The words of a kind at either end of the name, whether that is its start, and the rest."""
    if not names_values(name):
        return
    words = list(re.finditer(r"[^\W_]+", name))
    leading = list(takewhile(lambda word: is_part_of_kind(word[0]), words))
    trailing = list(takewhile(lambda word: is_part_of_kind(word[0]), reversed(words)))
    if len(leading) == len(words):
        return
    if leading and names_values(kind := name[: leading[-1].end()]):
        yield kind, True, file_stem(name[len(kind) :].strip(MARKS))
    if trailing and names_values(kind := name[trailing[-1].start() :]):
        yield kind, False, file_stem(COUNTER.sub("", name[: -len(kind)].rstrip(MARKS)))


def _shortest(ids: list[str], at_start: bool) -> set[str]:
    """Less any further word of the kind: `S01 Foo` is S01, if `S01 Intensity` stands beside `S01 Foo Intensity`."""
    known = set(ids)

    def shortened(name: str) -> Iterator[str]:
        for mark in re.finditer(r"[\W_]+", name):
            yield name[mark.end() :] if at_start else name[: mark.start()]

    shortest = [name for name in known if known.isdisjoint(shortened(name))]
    last_words = {re.split(r"[\W_]+", name)[0 if at_start else -1] for name in shortest}
    cut = [re.sub(r"^[^\W_]+[\W_]+" if at_start else r"[\W_]+[^\W_]+$", "", name) for name in shortest]
    if len(last_words) == 1 < len(shortest) and not are_numbers(cut):
        return set(cut)
    return set(shortest)


def splits_by_grid(names: Sequence[str], averaged: bool = False) -> list[Split]:
    """Names that are the same few starts or endings with each of many IDs, whatever their words. Likeliest first."""
    stems: defaultdict[str, set[str]] = defaultdict(set)
    for name in names:
        for mark in re.finditer(r"(?<=[^\W_])[\W_]+(?=[^\W_])", name):
            stems[f"{name[: mark.end()]}*"].add(name[mark.end() :])
            stems[f"*{name[mark.start() :]}"].add(name[: mark.start()])
    ends = [end for end in stems if len(stems[end]) > 2 and without_replicate(end.strip(f"*{MARKS}"))]
    ends = sorted(ends, key=lambda end: -len(stems[end]))[:_MOST_ENDS]
    shared_ids = set()
    for one, other in combinations([*(stems[end] for end in ends), set(names)], 2):
        shared = one & other
        if len(shared) >= max(_NEARLY_ALL * min(len(one), len(other)), 3):
            shared_ids.add(tuple(sorted(shared)))
    likeliest = sorted(shared_ids, key=lambda ids: (-len(ids), ids))[:_MOST_GRIDS]
    return list(filter(None, (_as_grid(names, set(ids), averaged) for ids in likeliest)))


def _as_grid(names: Sequence[str], ids: set[str], averaged: bool) -> Split | None:
    bare = [k for k, name in enumerate(names) if name in ids]
    split = split_by_ids(names, ids, bare, averaged, apart=True)
    if split is None:
        return None
    kinds = {without_replicate(kind) for kind in split.kinds if kind is not None}
    covers_most = 2 * split.kinds.count(None) - names.count("") <= len(names)
    return split if 1 < len(kinds) < len(ids) and covers_most else None
