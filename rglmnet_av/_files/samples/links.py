"""The ways in which a sheet's IDs could be those of a table, and the one that is. Never one on weak evidence."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..._base.errors import InputError
from ..._validation.wording import some
from ..barcodes import split_barcode
from ..lookup import as_typed, matches, name_key, nearest
from ..names import (
    may_be_identifier,
    names_features,
    names_partners,
    names_patients,
    names_samples,
    numbers_occasions,
    numbers_runs,
)
from ..read_options import ReadOptions
from ..text.cells import Cells
from .affixes import Split, are_numbers, split_by_ids, without_shared_ends
from .frames_alone import split_by_words
from .labels import value_keys
from .matching import Pairs, pair

HEADER = "header"  # what --id-column calls the header, if its whole names are the IDs
_LONG_NUMBER = 3  # digits, from which a number is not within a name by chance
_MOST_KINDS = 50  # names for each ID. A much longer list is one of features
_NEARLY_ALL = 0.8  # of the IDs: what a match must cover where it could be chance. A judgement


class NoLinkError(InputError):
    """No ID of the sheet is in the table."""


@dataclass(frozen=True, eq=False)
class Place:
    """A row or a column of a table that may hold the samples' IDs."""

    name: str
    called: str  # in a sentence, such as "the header"
    texts: list[str]
    samples_in: str | None = None  # were the IDs here. None if the file's format says where its samples are
    index: int = 0

    @property
    def flag_value(self) -> str:
        return HEADER if self.samples_in == "columns" and not self.index else self.name


@dataclass(frozen=True, eq=False)
class Link:
    in_sheet: int
    place: Place
    pairs: Pairs
    split: Split | None = None  # of the table's names
    kind: str | None = None  # the kind of value whose whole names the sheet has
    trimmed: bool = False  # whether the sheet's names were cut

    @cached_property
    def count(self) -> int:
        return len({rows[0] for rows in self.pairs.partners.values()})

    @property
    def is_whole(self) -> bool:
        return self.split is None and not self.trimmed


def find_link(
    file: str, places: list[Place], sheet: Cells, options: ReadOptions, preferred: Sequence[str] = ()
) -> Link:
    """`preferred` are the kinds of value of the program that wrote the table."""
    columns, places = _stated(file, places, sheet, options)
    fewest = 1 if len(places) and len(places[0].texts) == 1 else 2  # one sample's file may come for a prediction
    ids = {j: sheet.texts(j) for j in columns}
    ids = {j: texts for j, texts in ids.items() if len(set(texts)) >= fewest}
    links = [link for link in _links(places, ids, sheet, options, preferred) if link.count >= fewest]
    if not links:
        raise NoLinkError(
            f"No sample ID in {sheet.file} matches {file}. The table has {some(places[0].texts if places else [], 4)}; "
            f"the sheet has {some(sheet.texts(columns[0]) if columns else [], 4)}. Spell the IDs the same in both. If "
            "a third file says whose each sample is, as the GDC's sample sheet and cBioPortal's "
            "data_clinical_sample.txt do, name it with --id-sheet."
        )
    weakness = {link: _weakness(link, sheet, options) for link in links}
    strong = [link for link in links if weakness[link] is None]
    if not strong:
        why = weakness[max(links, key=lambda link: link.count)]
        raise InputError(f"{sheet.file} and {file} match only by {why}.")
    strong = _without_coincidences(strong, sheet)
    best = _best(strong, sheet)
    _refuse_another_direction(file, best, strong, sheet)
    for rival in sorted(strong, key=lambda link: -link.count):
        if _is_plausible(rival, best, sheet):
            _refuse_other_outcomes(file, best, rival, sheet, options)
    if best.split is not None and best.split.is_ambiguous:
        raise InputError(
            f"Names in {best.place.called} of {file}, such as {best.place.texts[min(best.pairs.partners)]!r}, hold two "
            f"of the IDs in {sheet.file}. Give the sheet a column of the table's whole names."
        )
    for name in filter(names_partners, [sheet.names[best.in_sheet], best.place.name]):
        if options.id_column is None and not _has_one_name(best, sheet):
            raise InputError(
                f"{sheet.file} matches {file} best by {name!r}, which is named as if it held another sample's ID. Name "
                "the column of each sample's own ID with --id-column."
            )
    return best


def _stated(file: str, places: list[Place], sheet: Cells, options: ReadOptions) -> tuple[list[int], list[Place]]:
    """What --id-column leaves to choose from. It names a column of the sheet, or else of the table, or SHEET=TABLE."""
    target = name_key(options.target or "\0")
    columns = [j for j, name in enumerate(sheet.names) if name_key(name) != target]
    stated = options.id_column
    if stated is None:
        return columns, places
    if sheet.matches(stated):
        own = [place for place in places if not names_partners(place.name) or matches([place.name], stated)]
        return [sheet.find(stated, "--id-column")], own
    names = [place.name for place in places]
    by_flag = [place.flag_value for place in places]
    if found := matches(by_flag, stated) or matches(names, stated):
        return columns, [places[k] for k in found]
    in_sheet, _, in_table = stated.partition("=")
    if sheet.matches(in_sheet) and (found := matches(by_flag, in_table) or matches(names, in_table)):
        return [sheet.find(in_sheet, "--id-column")], [places[k] for k in found]
    raise InputError(
        f"--id-column {stated!r} is not a column of {sheet.file}, which has {some(sheet.names, 8)}, nor one of IDs in "
        f"{file}.{nearest([*sheet.names, *names], stated)}"
    )


def _links(
    places: list[Place], ids: dict[int, list[str]], sheet: Cells, options: ReadOptions, preferred: Sequence[str]
) -> list[Link]:
    """Whole names come first. IDs are sought within names where the whole ones put the samples, or failing that."""
    whole = [
        Link(j, place, pair(place.texts, texts) if _worth_pairing(place.texts, texts) else Pairs({}, []))
        for j, texts in ids.items()
        for place in places
    ]
    good = [link for link in whole if _covers_half(link, sheet) and _weakness(link, sheet, options) is None]
    sides = {link.place.samples_in for link in good or whole}
    averaged = options.replicates is not None
    sought = [place for place in places if place.samples_in in sides and _may_be_samples(place, sheet)]
    worded = {place: split_by_words(place.texts, preferred, averaged) for place in sought}
    links, last_resort = [], []
    for link in whole:
        texts = ids[link.in_sheet]
        if link.place not in worded or not _may_be_ids(link.in_sheet, sheet, options):
            links.append(link)
            continue
        better = _within_names(link, texts, worded[link.place], bool(preferred), averaged)
        if better is link or link.count > 1 or not all(map(str.isdigit, filter(None, texts))):
            links.append(better)
        elif _covers_nearly_all(better, texts):  # numbers are within many a name
            last_resort.append(better)
    if any(_covers_half(link, sheet) and _weakness(link, sheet, options) is None for link in links):
        return links
    return links + last_resort


def _within_names(whole: Link, ids: list[str], worded: Split | None, is_known: bool, averaged: bool) -> Link:
    """The best link between two lists, once frames are taken off the names in either."""
    names = whole.place.texts
    if worded is not None:
        link = replace(whole, pairs=pair(worded.ids, ids), split=worded)
        if link.count >= max(whole.count, _NEARLY_ALL * min(len(set(ids)), _framed_ids(worded))):
            return link
        kinds = {worded.kinds[k] for k in whole.pairs.partners}
        if len(kinds) == 1 and all(kinds) and (is_known or len(set(worded.kinds) - {None}) > 1):
            return _for_every_kind(whole, worded, kinds.pop())
    best = whole
    split = split_by_ids(names, ids, whole.pairs.partners, averaged)
    if split is not None and _is_evidence(link := replace(whole, pairs=pair(split.ids, ids), split=split), ids):
        best = link
    # Where some names match as they are, the others are other samples: P1_N is not P1_T. Barcodes have their own rule.
    if best.count < 2 and not any(map(split_barcode, ids[-5:])):
        for link in _with_trimmed_sheet(whole, ids, averaged):
            if link.count > best.count and _is_evidence(link, ids):
                best = link
    return best


def _framed_ids(split: Split) -> int:
    return len({name for name, kind in zip(split.ids, split.kinds, strict=True) if kind is not None})


def _for_every_kind(whole: Link, split: Split, kind: str | None) -> Link:
    """The sheet has the whole names of one kind. The others' samples are the same."""
    rows = {split.ids[k]: rows for k, rows in whole.pairs.partners.items()}
    partners = {k: rows[name] for k, name in enumerate(split.ids) if name in rows}
    return replace(whole, pairs=replace(whole.pairs, partners=partners), split=split, kind=kind)


def _with_trimmed_sheet(whole: Link, ids: list[str], averaged: bool) -> Iterator[Link]:
    """Where the sheet's names have a frame, such as `S01_R1.fastq.gz`, and perhaps the table's another."""
    names = whole.place.texts
    split = split_by_ids(ids, names, apart=True)
    if split is not None and not split.is_ambiguous and (whole.place.samples_in != "columns" or not split.is_loose):
        yield replace(whole, pairs=pair(names, split.ids), trimmed=True)
    cores = without_shared_ends(ids)
    if cores == ids:
        return
    yield replace(whole, pairs=pair(names, cores), trimmed=True)
    if not all(
        core.isdigit() and len(core) < _LONG_NUMBER for core in cores if core
    ):  # `Patient 1` may not be `Sample 1`
        split = split_by_ids(names, cores, averaged=averaged, apart=True)
        if split is not None:
            yield replace(whole, pairs=pair(split.ids, cores), split=split, trimmed=True)


def _is_evidence(link: Link, ids: list[str]) -> bool:
    """A few names hold an ID by chance, as HSPA1 holds A1. The samples' names are a good part of their list."""
    names = link.place.texts
    framed = len(link.pairs.partners)
    if link.split is not None:
        framed = len(names) - link.split.kinds.count(None)
    finds_nearly_all = link.count >= _NEARLY_ALL * len(set(ids))
    if link.trimmed and all(names[k].isdigit() for k in link.pairs.partners):
        return 2 * link.count >= len(set(ids)) and framed >= _NEARLY_ALL * sum(map(str.isdigit, names))
    return 3 * framed >= len(names) or (finds_nearly_all and (link.place.samples_in != "rows" or link.trimmed))


def _covers_half(link: Link, sheet: Cells) -> bool:
    return link.count > 1 and 2 * link.count >= min(len(sheet.lines), len(set(link.place.texts)))


def _covers_nearly_all(link: Link, ids: list[str]) -> bool:
    in_table = len(set(link.place.texts)) if link.split is None else _framed_ids(link.split)
    if min(len(text) for text in ids if text) >= _LONG_NUMBER:
        return 2 * link.count >= min(len(set(ids)), in_table)
    return link.count >= _NEARLY_ALL * in_table and 2 * link.count >= len(set(ids))


def _may_be_samples(place: Place, sheet: Cells) -> bool:
    if place.samples_in == "rows" and names_features(place.name):
        return False
    if re.fullmatch(r"-?\d+[.,]\d+", place.texts[len(place.texts) // 2]):  # measurements of some kind
        return False
    return len(place.texts) <= _MOST_KINDS * (len(sheet.lines) + 10)


def _may_be_ids(j: int, sheet: Cells, options: ReadOptions) -> bool:
    """By its name, or since most of its cells are distinct words."""
    name = sheet.names[j]
    if options.id_column is not None or may_be_identifier(name) or names_patients(name):
        return True
    return _is_distinct(sheet.texts(j)) and (j == 0 or bool(sheet.is_text[:, j].any()))


def _is_distinct(texts: list[str]) -> bool:
    return 2 * len(set(texts) - {""}) > len(texts)


def _worth_pairing(ours: list[str], theirs: list[str]) -> bool:
    """Respellings are slow, so a long list needs a sign that it is one of samples, as a pan-cancer table's is."""
    if len(ours) <= 10 * len(theirs) + 100 or not set(theirs).isdisjoint(ours):
        return True
    return all(any(map(split_barcode, names[-5:])) for names in (ours, theirs))


def _is_numeric(link: Link, sheet: Cells) -> bool:
    ids, pairs = sheet.texts(link.in_sheet), link.pairs.partners.items()
    return all(re.fullmatch(r"X?\d+", ids[rows[0]]) or link.place.texts[k].isdigit() for k, rows in pairs)


def _weakness(link: Link, sheet: Cells, options: ReadOptions) -> str | None:
    """What is wrong with a link as evidence, with the flag that overrules that."""
    name, ids, place = sheet.names[link.in_sheet], sheet.texts(link.in_sheet), link.place
    if options.id_column is None:
        flag = f"If those are the sample IDs, name them with {as_typed('--id-column', name)}"
        names_people = names_patients(name) or name_key(name) in ("id", "sample", "sample_id", "sampleid")
        numeric = _is_numeric(link, sheet)
        in_table = len(set(place.texts)) if link.split is None else _framed_ids(link.split)
        if _numbers_rows(name, ids):
            return f"the sheet's row numbers. {flag}"
        if not link.is_whole and are_numbers(ids) and not _names_numbered_samples(link.in_sheet, sheet):
            return f"finding the numbers in {name!r} within the table's names. {flag}"
        if numeric and (numbers_occasions(name) or not (_is_distinct(ids) or names_people)):
            return f"the numbers in {name!r}, which do not tell samples apart. {flag}"
        if numeric and 2 * link.count < min(in_table, len(ids)):
            return f"{link.count} of the numbers in {name!r}. {flag}"
    counts_runs = numbers_runs(place.name) or numbers_occasions(place.name)
    is_stated = bool(matches([place.name], (options.id_column or "\0").rpartition("=")[2]))
    if counts_runs and place.flag_value != HEADER and not is_stated and _is_numeric(link, sheet):
        flag = as_typed("--id-column", f"{name}={place.name}")
        return f"the numbers in {place.called}. If those are the sample IDs, give {flag}"
    if place.samples_in == "rows" and options.samples_in is None and _numbers_rows(place.name, place.texts):
        return "the table's row numbers. If those are the sample IDs, give --samples-in rows"
    return None


def _names_numbered_samples(j: int, sheet: Cells) -> bool:
    """A column such as `S.No` only counts the sheet's rows. So may `id`, where another column names the samples."""
    name = sheet.names[j]
    if name_key(name) != "id":
        return names_samples(name) or names_patients(name)
    return not any(may_be_identifier(other) for other in sheet.names if other != name)


def _numbers_rows(name: str, texts: list[str]) -> bool:
    unnamed = re.fullmatch(r"|x|v1|\.\.\.1|unnamed: \d+|index|row|#|no\.?|nr\.?", name.lower())
    return bool(unnamed) and any(texts == [str(start + i) for i in range(len(texts))] for start in (0, 1))


def _has_one_name(link: Link, sheet: Cells) -> bool:
    return bool(link.place.name) and name_key(link.place.name) == name_key(sheet.names[link.in_sheet])


def _without_coincidences(links: list[Link], sheet: Cells) -> list[Link]:
    """Beside a good link by distinct words, matching numbers are chance. So are features that cite samples."""
    most = max(link.count for link in links)
    good = [link for link in links if 2 * link.count >= most and _covers_half(link, sheet)]
    good = [link for link in good if _is_distinct(sheet.texts(link.in_sheet)) and not _is_numeric(link, sheet)]
    if not good:
        return links
    links = [link for link in links if not _is_numeric(link, sheet)]
    sides = {link.place.samples_in for link in good if _is_distinct(link.place.texts)}
    return [link for link in links if not sides or link.place.samples_in in sides or _is_distinct(link.place.texts)]


def _best(links: list[Link], sheet: Cells) -> Link:
    most = max(link.count for link in links)

    def merit(link: Link) -> tuple[bool | int, ...]:
        # A sheet that names the samples speaks of those, and not of their patients' other samples.
        is_of_samples = not link.pairs.by_patient and 2 * link.count >= most
        blanks = sheet.texts(link.in_sheet).count("")  # the fewer, the more of those left out can be named
        is_own = not (names_partners(sheet.names[link.in_sheet]) or names_partners(link.place.name))
        in_order = link.place.index if link.place.samples_in == "rows" else -link.place.index
        exactness = link.is_whole, -link.pairs.shortened
        return is_of_samples, link.count, *exactness, _has_one_name(link, sheet), is_own, -blanks, in_order

    return max(links, key=merit)


def _refuse_another_direction(file: str, best: Link, links: list[Link], sheet: Cells) -> None:
    """Numbers match by chance, so a rival that matches half of its samples is as plausible as the best."""
    enough = min(2 * best.count, len(sheet.lines))
    for rival in links:
        if rival.place.samples_in != best.place.samples_in and 2 * rival.count >= min(enough, len(rival.place.texts)):
            first, second = sorted([best.place, rival.place], key=lambda place: str(place.samples_in))
            raise InputError(
                f"The IDs in {sheet.file} match both {first.called} of {file} and {second.called}. Say where the "
                "samples are with --samples-in columns or --samples-in rows."
            )


def _is_plausible(rival: Link, best: Link, sheet: Cells) -> bool:
    """Whether a person could mean this link instead. Few matches do not rule it out: its IDs may be mistyped."""
    if rival is best or rival.place.samples_in != best.place.samples_in:
        return False
    if rival.pairs.by_patient and not best.pairs.by_patient:
        return False
    shares_a_column = rival.in_sheet == best.in_sheet or rival.place is best.place
    if shares_a_column and _has_one_name(best, sheet) and not _has_one_name(rival, sheet):
        return False
    if 2 * rival.count >= best.count:
        return True
    both_distinct = _is_distinct(sheet.texts(rival.in_sheet)) and _is_distinct(rival.place.texts)
    return both_distinct and not _is_numeric(rival, sheet)


def _refuse_other_outcomes(file: str, best: Link, rival: Link, sheet: Cells, options: ReadOptions) -> None:
    in_use = [j for name in [*options.in_use[::-1], *options.keep] for j in sheet.matches(name)]
    if options.target is None and not options.keep:
        in_use = [j for j in range(len(sheet.names)) if j not in (best.in_sheet, rival.in_sheet)]
    for j in in_use:
        keys, texts = value_keys(sheet.column(j)), sheet.texts(j)
        for k, rows in best.pairs.partners.items():
            other_rows = rival.pairs.partners.get(k, rows)
            values, other_values = ({keys[i] for i in each} for each in (rows, other_rows))
            if not values.isdisjoint(other_values):
                continue
            links = [best, rival]
            readings = [
                f"{texts[each[0]]!r} if {sheet.names[link.in_sheet]!r} is linked to {link.place.called} "
                f"({link.count} match)"
                for link, each in zip(links, (rows, other_rows), strict=True)
            ]
            stated = sorted((_stating(link, links, sheet) for link in links), key=names_partners)
            flags = [as_typed("--id-column", value) for value in stated]
            raise InputError(
                f"{sheet.file} can be linked to {file} in two ways. The {sheet.names[j]!r} of sample "
                f"{best.place.texts[k]!r} is {readings[0]}, but {readings[1]}. Say which holds each sample's own ID, "
                f"with {flags[0]} or {flags[1]}."
            )


def _stating(link: Link, both: list[Link], sheet: Cells) -> str:
    """The value of --id-column that picks this link."""
    in_sheet = sheet.names[link.in_sheet]
    if both[0].place is both[1].place:
        return in_sheet
    return f"{in_sheet}={link.place.flag_value}"
