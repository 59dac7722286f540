"""Draws a study with known values, names and labels: the truth that a reader must find."""

import re
from dataclasses import dataclass

import numpy as np

SPARE_IDS = 3
ONLY_KIND = "Reading"
KINDS = [
    ["Signal", "Background"],
    ["Height", "Width", "Spread"],
    ["unscaled", "adjusted"],
    ["Yield", "Net Yield"],
]
CLASSES = [["control", "case"], ["normal", "tumour"], ["0", "1"], ["mild", "moderate", "severe"]]
TREES = ["alder", "aspen", "beech", "birch", "cedar", "hazel", "larch", "maple", "olive", "rowan", "willow"]
BIRDS = ["", "finch", "lark", "wren"]


@dataclass
class Study:
    ids: list
    spare_ids: list  # of samples that were not measured
    mistyped: int | None  # the sample whose ID has a typo in one file
    typo: str | None
    target: str
    labels: list
    names: list  # as written, so some may be blank or repeated
    accessions: list  # distinct, and written only among text annotations
    kinds: dict  # for each kind of value: replicates x samples x features, with NaN for the gaps
    kind: str  # the one that the user wants


def draw_study(traits, rng):
    samples = 2 * _mostly_small(4, 20, rng)  # even, so that each can have a partner
    if traits.second_id != "partner" and samples < 40:
        samples += rng.randint(0, 1)
    features = _mostly_small(5, 40, rng)
    ids = _ids(traits.ids, samples + SPARE_IDS, rng)

    mistyped = None
    typo = None
    if traits.typo:
        mistyped = rng.randrange(samples)
        typo = _typo(ids[mistyped], ids, rng)

    kinds = _kinds(traits, samples, features, rng)
    return Study(
        ids=ids[:samples],
        spare_ids=ids[samples:],
        mistyped=mistyped,
        typo=typo,
        target=rng.choice(["group", "diagnosis", "Condition"]),
        labels=_labels(traits, samples, rng),
        names=_names(traits, features, rng),
        accessions=[f"QX{number}" for number in rng.sample(range(10_000, 100_000), features)],
        kinds=kinds,
        kind=rng.choice(list(kinds)),
    )


def _mostly_small(least, most, rng):
    """Small tables are quicker to read, and give a reader less evidence."""
    return min(rng.randint(least, most), rng.randint(least, most))


def _ids(style, count, rng):
    numbers = range(1, count + 1)
    if style == "padded":
        return [f"S{number:02}" for number in numbers]
    if style == "numbers":
        start = rng.choice([0, 0, 100, 20_400])
        return [str(start + number) for number in numbers]
    if style == "nested":  # P1 is the start of P10
        return [f"P{number}" for number in numbers]
    if style == "hyphens":
        return [f"KX-{10 + number // 3}-{'ABC'[number % 3]}" for number in numbers]
    words = [tree + bird for tree in TREES for bird in BIRDS]
    return rng.sample(words, count)


def _typo(right, ids, rng):
    """A misspelling that is no other sample's ID, even without case, punctuation or leading zeros."""
    doubled = right + right[-1]
    swapped = right[:-2] + right[-2:][::-1]
    stray_letter = right[:-1] + "q" + right[-1]
    taken = {_loosely(each) for each in ids}
    free = [typo for typo in (doubled, swapped, stray_letter) if _loosely(typo) not in taken]
    return rng.choice(free)


def _loosely(text):
    plain = re.sub(r"\W", "", text.lower())
    return re.sub(r"(?<!\d)0+", "", plain)


def _labels(traits, samples, rng):
    if traits.second_id == "partner":  # neighbours are partners, so linking by partner reverses every label
        return rng.choice(CLASSES[:3]) * (samples // 2)
    classes = rng.choice(CLASSES)
    labels = [classes[sample % len(classes)] for sample in range(samples)]
    if rng.random() < 0.3:
        return sorted(labels)
    rng.shuffle(labels)
    return labels


def _names(traits, features, rng):
    pattern = rng.choice(["GN{:02}", "Zfp{}", "mir-{}-5p", "lipid {}:1", "{},2-diol", "taxon_{}"])
    names = [pattern.format(number) for number in rng.sample(range(1, 100), features)]
    if traits.names == "blank":
        for feature in rng.sample(range(features), rng.randint(1, 2)):
            names[feature] = ""
    if traits.names == "repeated":
        for feature in rng.sample(range(features), max(3, features // 3)):
            names[feature] = "unassigned"
    return names


def _kinds(traits, samples, features, rng):
    names = [ONLY_KIND]
    if traits.kinds:
        names = rng.choice(KINDS)
    replicates = 1
    if traits.replicates:
        replicates = rng.randint(2, 3)
    gaps = _gaps(traits, samples, features, rng)
    generator = np.random.default_rng(rng.getrandbits(32))
    kinds = {}
    for name in names:
        values = _values(traits.values, (replicates, samples, features), generator)
        values[:, gaps] = np.nan
        kinds[name] = values
    return kinds


def _values(style, shape, generator):
    level = generator.normal(0, 1, shape[2])
    biology = generator.normal(0, 0.5, shape[1:])
    noise = generator.normal(0, 0.05, shape)
    scores = level + biology + noise
    if style == "counts":
        return generator.poisson(300 * np.exp(scores)).astype(float)
    if style == "decimals":
        return np.round(20 + 3 * scores, 2)
    return np.round(1e6 * np.exp(scores), 1)


def _gaps(traits, samples, features, rng):
    """At least four, so that a code is seen to repeat. Each sample keeps enough values to be known by them."""
    gaps = np.zeros((samples, features), dtype=bool)
    if traits.gaps == "most of one feature":
        gaps[rng.sample(range(samples), round(0.6 * samples)), rng.randrange(features)] = True
    if traits.gaps == "scattered":
        for sample in rng.sample(range(samples), samples // 2):
            count = rng.randint(1, 1 + features // 10)
            gaps[sample, rng.sample(range(features), count)] = True
    return gaps
