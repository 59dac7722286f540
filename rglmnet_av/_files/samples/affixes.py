"""Names that hold a sample's ID among other things, such as `LFQ intensity S01` or `[3] S01.raw.PG.Quantity`.

What stands before and after the ID is its frame. A frame that all samples share is no part of their IDs, and several
frames around the same IDs are kinds of value.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from .kinds import (
    MEANINGFUL_NUMBER,
    is_part_of_kind,
    names_values,
    offered_kinds,
    usual_kinds,
    without_replicate,
    words_in,
)

MARKS = " ._-:,;|/\\"
_ANY_NUMBER = "\0"
_FILE_ENDING = re.compile(
    r"^(\.(raw|d|mzml|mzxml|wiff2?|htrms|dia|bam|sam|cram|cel|rcc|fastq|fq|gz))+(?=[\W_]|$)(?!_)", re.I
)
COUNTER = re.compile(r"^(\[\d*\] ?|X\.\d*\.\.)")  # `[1] `, also as R renames it
_NUMBER = re.compile(rf"{MEANINGFUL_NUMBER.pattern}|\d+", re.I)
Frame = tuple[str, str]
_BEFORE, _AFTER = 0, 1  # a frame's sides
_BARE: Frame = ("", "")


@dataclass(frozen=True)
class Split:
    """Each name as an ID and a kind of value. A name without a frame stays whole, and its kind is None."""

    ids: list[str]
    kinds: list[str | None]
    is_loose: bool = False  # whether samples of one kind have different frames
    is_ambiguous: bool = False  # whether names hold two IDs, either of which may be meant


@dataclass(frozen=True)
class _Found:
    """An ID within a name."""

    id: str
    before: str
    after: str
    frame: Frame  # the same, with a place for any number

    @property
    def stands_apart(self) -> bool:
        return not self.before[-1:].isalnum() and not self.after[:1].isalnum()


def split_by_ids(
    names: Sequence[str], ids: Collection[str], whole: Collection[int] = (), averaged: bool = False, apart: bool = False
) -> Split | None:
    """None if the names do not hold these IDs.

    `whole` are the positions of names that are IDs as they stand. If replicates are `averaged`, their numbers make no
    kinds. If an ID must stand `apart`, a mark must divide it from its frame.
    """
    options = _occurrences(names, ids, set(whole), apart)
    votes = Counter(frame for found in options.values() for frame in {each.frame for each in found})
    if not votes.keys() - {_BARE}:
        return None
    chosen = {k: max(found, key=lambda each: (votes[each.frame], len(each.id))) for k, found in options.items()}
    common = set(usual_kinds(votes.elements()))
    with_two_ids = {k for k in chosen if _holds_another(chosen[k], options[k], common)}
    chosen = _without_own_side(chosen)
    frames, is_loose = _frames_of_samples(chosen, averaged)
    if frames == {_BARE} or not frames:
        return None
    members = {k: found for k, found in chosen.items() if found.frame in frames}
    is_ambiguous = not with_two_ids.isdisjoint(members)
    members |= _with_unknown_ids(names, frames, set(members) | set(whole), wild=not are_numbers(ids))
    kinds = dict.fromkeys(members, "") if is_loose else _kinds(members, averaged)
    split_ids = [members[k].id if k in members else name for k, name in enumerate(names)]
    return Split(split_ids, [kinds.get(k) for k in range(len(names))], is_loose, is_ambiguous)


def _folded(name: str) -> str:
    """Of the same length, and the same whatever the case and whatever R makes of marks."""
    return re.sub(r"[\W_]", ".", "".join(letter.lower()[0] for letter in name))


def are_numbers(ids: Collection[str]) -> bool:
    return all(name.isdigit() for name in ids if name)


def _frame(before: str, after: str, wild: bool) -> Frame:
    """Programs number their columns, so numbers in a frame may differ; unless the IDs are numbers themselves."""
    if not wild:
        return before, after
    return _NUMBER.sub(_any_number, before), _NUMBER.sub(_any_number, after)


def _any_number(found: re.Match[str]) -> str:
    return _ANY_NUMBER if found[0].isdigit() else found[0]


def _occurrences(names: Sequence[str], ids: Collection[str], whole: set[int], apart: bool) -> dict[int, list[_Found]]:
    spellings = defaultdict(list)
    for name in set(ids) - {""}:
        spellings[_folded(name)].append(name)
    lengths = sorted({len(key) for key in spellings})
    wild = not are_numbers(ids)

    def within(name: str) -> Iterator[_Found]:
        folded = _folded(name)
        for length in lengths:
            for start in range(len(name) - length + 1):
                end = start + length
                known = spellings.get(folded[start:end])
                if not known or _splits_a_word(name, start) or _splits_a_word(name, end):
                    continue
                spelled = known[0] if len(known) == 1 else name[start:end]
                found = _Found(spelled, name[:start], name[end:], _frame(name[:start], name[end:], wild))
                if found.stands_apart or not apart:
                    yield found

    options = {k: [_Found(name, "", "", _BARE)] if k in whole else list(within(name)) for k, name in enumerate(names)}
    return {k: found for k, found in options.items() if found}


def _splits_a_word(name: str, at: int) -> bool:
    """S1 is not in S10, nor N01 in GN01. It is in countsS1, and in XS1 as R may write it."""
    if not 0 < at < len(name):
        return False
    around = name[at - 1 : at + 1]
    starts_a_word = (around[0].islower() and around[1].isupper()) or name[:at] == "X"
    return around.isdigit() or (around.isalpha() and not starts_a_word)


def _holds_another(chosen: _Found, options: list[_Found], common: set[Frame]) -> bool:
    """Whether another ID stands beside the chosen one, in a frame that is as common."""
    for other in options:
        is_beside = len(other.before) >= len(chosen.before + chosen.id) or len(other.after) >= len(
            chosen.id + chosen.after
        )
        if is_beside and other.id != chosen.id and other.frame in common:
            return True
    return False


def _without_own_side(chosen: dict[int, _Found]) -> dict[int, _Found]:
    """In `Area: F1: control` and `Height: F1: control`, what follows the ID is the sample's own, and no kind."""
    frames: defaultdict[str, set[Frame]] = defaultdict(set)
    for found in chosen.values():
        frames[found.id].add(found.frame)
    most_have_several = 2 * sum(len(each) > 1 for each in frames.values()) > len(frames)
    if not most_have_several:
        return chosen

    def is_own(side: int) -> bool:
        by_sample = [{frame[side] for frame in each} for each in frames.values()]
        texts = set().union(*by_sample)
        return len(texts) > 1 and all(len(each) == 1 for each in by_sample) and _say_the_same_of_values(texts)

    if is_own(_BEFORE):
        return {k: replace(found, before="", frame=("", found.frame[_AFTER])) for k, found in chosen.items()}
    if is_own(_AFTER):
        return {k: replace(found, after="", frame=(found.frame[_BEFORE], "")) for k, found in chosen.items()}
    return chosen


def _say_the_same_of_values(texts: Iterable[str]) -> bool:
    """`ctrl` and `case` do, as both say nothing of them. `log2` and `log10` do not."""
    said = set()
    for text in texts:
        of_values = [word for word in words_in(text) if names_values(word) or word.startswith("log")]
        said.add(frozenset(of_values))
    return len(said) == 1


def _frames_of_samples(chosen: dict[int, _Found], averaged: bool) -> tuple[set[Frame], bool]:
    """The frames that hold samples, and whether they are several for one kind, as `ctrl_S01` and `case_S02` are."""
    held: defaultdict[Frame, list[_Found]] = defaultdict(list)
    for found in chosen.values():
        held[found.frame].append(found)
    usual = usual_kinds(found.frame for found in chosen.values())
    frames = {*usual, *offered_kinds(found.frame for found in chosen.values() if found.stands_apart)}
    if averaged:  # only some samples may have a replicate
        wanted = {without_replicate(_kind_name(held[frame][0])) for frame in usual}
        frames |= {frame for frame in held if without_replicate(_kind_name(held[frame][0])) in wanted}
    times_held = Counter(name for frame in frames for name in {found.id for found in held[frame]})
    if max(times_held.values()) > 1 or usual == [_BARE]:
        return frames, False
    # No sample has two frames, so these are no kinds of value, unless their words say so.
    once = Counter(found.id for found in chosen.values())
    frames |= {frame for frame in held if all(once[found.id] == 1 for found in held[frame])}
    if len(frames) > 1:
        frames = {frame for frame in frames if all(found.stands_apart for found in held[frame])} or set(usual[:1])
    return frames, len(frames) > 1 and _say_the_same_of_values(map(" ".join, frames))


def _with_unknown_ids(names: Sequence[str], frames: set[Frame], taken: set[int], wild: bool) -> dict[int, _Found]:
    """The other names in these frames: samples that the sheet lacks, or spells differently."""
    patterns = []
    for frame in sorted(frames - {_BARE}, key=lambda frame: -len("".join(frame))):
        before, after = (re.escape(side).replace(_ANY_NUMBER, r"\d+") for side in frame)
        patterns.append(re.compile(f"({before})(.+?)({after})"))
    found = {}
    for k, name in enumerate(names):
        fits = (pattern.fullmatch(name) for pattern in patterns if k not in taken)
        fit = next(filter(None, fits), None)
        if fit and not all(map(is_part_of_kind, words_in(fit[2]))):  # `iBAQ peptides` is no sample
            found[k] = _Found(fit[2], fit[1], fit[3], _frame(fit[1], fit[3], wild))
    return found


def _kinds(members: dict[int, _Found], averaged: bool) -> dict[int, str]:
    by_frame: defaultdict[Frame, dict[int, _Found]] = defaultdict(dict)
    for k, found in members.items():
        by_frame[found.frame][k] = found
    kinds: dict[int, str] = {}
    for frame, group in by_frame.items():
        telling = _telling_numbers(list(group.values()))
        named = {k: _kind_name(found, telling) for k, found in group.items()}
        if not set(named.values()).isdisjoint(kinds.values()):  # frames that differ only in their marks
            named = dict.fromkeys(group, "…".join(frame).replace(_ANY_NUMBER, "#"))
        kinds |= named
    if averaged:
        return {k: without_replicate(kind) for k, kind in kinds.items()}
    return kinds


def _telling_numbers(group: list[_Found]) -> list[bool]:
    """Of each number in a frame: whether it belongs to the kind, as in `log2` or `rep1`, or only counts the runs."""
    copies = Counter(found.id for found in group)
    most_repeat = 2 * sum(count > 1 for count in copies.values()) >= len(copies)
    most_values = max(copies.values()) if most_repeat else 1
    numbers = [re.findall(r"\d+", f"{found.before} {found.after}") for found in group]
    return [len(set(values)) <= most_values for values in zip(*numbers, strict=True)]


def _kind_name(found: _Found, telling: list[bool] | None = None) -> str:
    """The frame's words, without a folder, a file's ending or the numbers that do not tell."""
    before, after = found.before, found.after
    if telling is not None:
        tells = iter(telling)
        before, after = (re.sub(r"\d+", lambda x: x[0] if next(tells) else "", side) for side in (before, after))
    before = COUNTER.sub("", before)
    if _FILE_ENDING.match(after):
        before = re.split(r"[/\\]", before)[-1]
        after = _FILE_ENDING.sub("", after) or after
    return " ".join(filter(None, [before.strip(MARKS), after.strip(MARKS)]))


def without_shared_ends(names: Sequence[str]) -> list[str]:
    """Less the whole words that all of them start or end with."""
    parts = {name: re.findall(r"[^\W_]+|[\W_]", name) for name in names if name}
    if len(parts) < 2:
        return list(names)
    start = _shared(list(parts.values()))
    end = _shared([words[start:][::-1] for words in parts.values()])
    cores = {name: "".join(words[start : len(words) - end]) for name, words in parts.items()}
    return [cores.get(name) or name for name in names]


def _shared(lists: list[list[str]]) -> int:
    return len(list(takewhile(lambda words: len(set(words)) == 1, zip(*lists, strict=False))))
