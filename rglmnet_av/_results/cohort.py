"""Warnings that new samples are not like those that a model was fitted on. docs/models.md says what they catch."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.errors import DataWarning, InputError, warn
from .._base.types import Bools, Floats, Matrix
from .._model.tmm import LEAST_PREVALENCE, Reference
from .._validation.wording import some
from .distribution import Distribution

_ASK = (
    "Are these data on the same scale, and logged if those were? For a cohort of similar patients from another "
    "platform, give rescale=True (--rescale)."
)
_ASK_RESCALED = (
    "That is after rescaling, which suits skewed values badly. Is the mix of patients similar, and are both cohorts "
    "logged?"
)
LOGGED = 'For values that are logarithms already, give rescale="logged" (--rescale-logged).'
_MOST_ABSENT = 0.05  # of a library. Were its size off by as much, every value would move by 0.07
# Of the features in TMM's reference. Without the rarest tenth, TCGA's kidney miRNAs moved by 0.05 on average.
_MOST_ABSENT_FOR_TMM = 0.1
_FEWEST_TO_TELL = 3  # samples. One or two of Kostic et al.'s gut samples can lack most common microbes by nature
_LARGEST_LOG = 32  # log2 of more than any count


@dataclass(frozen=True)
class Feature:
    """One of the model's, in the new samples. Older models know only its range and its standard deviation."""

    name: Any
    values: Floats  # as prepared, without those that are missing
    range: tuple[float, float]
    sd: float
    training: Distribution | None

    @property
    def beyond(self) -> Floats:
        """How far each value is outside the training range, in widths of it."""
        low, high = self.range
        return np.asarray(np.maximum(low - self.values, self.values - high) / ((high - low) or np.inf))

    @property
    def has_wild_value(self) -> bool:
        """A skewed feature may stray further. If its shape is unknown, what is too large for a log may be skewed."""
        if self.training is None:
            return bool(self.beyond.max() > (3 if self.range[1] < _LARGEST_LOG else 20))
        short, long = sorted(abs(end - self.training.median) for end in self.range)
        return bool(self.beyond.max() > 2.5 * (long / short if long < 30 * short else 30))

    @property
    def has_shrunk(self) -> bool:
        """For want of its distribution. One class alone may crowd at an end of the range, or on one value."""
        if len(self.values) < 5 or 2 * len(np.unique(self.values)) <= len(self.values):
            return False
        central = self.beyond.mean() < -0.25 and len(self.values) >= 10
        return bool(self.values.std() < self.sd * (0.35 if central else 0.01))


def check_scale(features: Sequence[Feature], rescaled: bool) -> None:
    ask = _ASK_RESCALED if rescaled else _ASK
    features = [feature for feature in features if len(feature.values)]
    if not features:
        return
    if far := _outside(features):
        first, (low, high) = far[0], far[0].range
        warn(
            f"New values lie far outside the training range for {some(own.name for own in far)}: {first.name!r} is "
            f"{first.values[np.argmax(first.beyond)]:.4g}, and was {low:.4g} to {high:.4g}. {ask}",
            DataWarning,
        )
    elif unlike := _unlike(features):
        first = unlike[0]
        mean = "" if first.training is None else f"mean {first.training.mean:.3g} and "
        warn(
            f"New values are shifted, or spread otherwise than in training, for {some(own.name for own in unlike)}: "
            f"{first.name!r} has mean {first.values.mean():.3g} and standard deviation {first.values.std():.3g}, and "
            f"had {mean}standard deviation {first.sd:.3g}. The predictions may be far off. {ask}",
            DataWarning,
        )


def _outside(features: list[Feature]) -> list[Feature]:
    """Another scale moves most values of most features, so the more there are, the less each needs to have moved."""
    beyond = [float(np.median(own.beyond)) for own in features]
    moved = np.median(beyond) > 0.5 / (len(features) * np.sqrt(np.mean([len(own.values) for own in features])))
    return [own for own, gap in zip(features, beyond, strict=True) if own.has_wild_value or (moved and gap > 0)]


def _unlike(features: list[Feature]) -> list[Feature]:
    """Those that another mix of outcomes cannot explain, the worst first. Alone, a feature must be further off."""
    distances = [own.training.distance(own.values) for own in features if own.training is not None]
    if not distances:
        shrunk = [own for own in features if own.has_shrunk]
        return shrunk if 2 * len(shrunk) >= len(features) else []
    together = 1.2 + 1.6 / len(features)
    ranked = sorted(zip(distances, features, strict=True), key=lambda pair: -pair[0])
    if np.mean(distances) > together:
        return [own for distance, own in ranked if distance > together]
    return [own for distance, own in ranked if distance > 6 and len(own.values) >= 5]


def check_filled(features: Sequence[Feature], samples: int, impute: str) -> None:
    """A feature without any value, unless gaps as frequent as in training could do that to so few samples."""
    unmeasured = (own for own in features if not len(own.values))
    if empty := [own.name for own in unmeasured if own.training is None or own.training.missing**samples < 0.01]:
        warn(
            f"No new sample has a value for {some(empty)}, which the model uses. All were given the training {impute}, "
            "so the predictions ignore that part of the model. Check that these were measured, under these names.",
            DataWarning,
        )


def check_absent(names: Sequence[Any], share: float | None) -> float:
    """Of features that only count towards the library size. `share` is theirs in training, if known."""
    listed = some(names, 20)
    if share is None or share > _MOST_ABSENT:
        held = "" if share is None else f", as these held {share:.1%} of the training counts"
        raise InputError(
            f"X lacks columns that the model was fitted on: {listed}. Its transform needs all of them for the library "
            f"size{held}. Fit again on the features that both cohorts have. {LOGGED}"
        )
    warn(
        f"X lacks {len(names)} of the features that count towards the library size: {listed}. They held {share:.2%} of "
        "the training counts, and were taken to hold as much here.",
        DataWarning,
    )
    return share


def check_reference(names: Sequence[Any], reference_size: int) -> None:
    """`names` are the absent features of TMM's reference. A factor rests on how many there are, not on their reads."""
    if not names:
        return
    finding = f"X lacks {len(names)} of the {reference_size} features from which TMM factors are computed"
    if len(names) > _MOST_ABSENT_FOR_TMM * reference_size:
        raise InputError(
            f"{finding}: {some(names, 20)}. That would shift every value. Give the counts unfiltered, or fit again on "
            f"the features that both cohorts have. {LOGGED}"
        )
    warn(f"{finding}, which shifts every value a little.", DataWarning)


def check_uncounted(counts: Matrix, reference: Reference) -> None:
    """Features of TMM's reference that are there, but zero or missing throughout, as after tables are merged."""
    if counts.shape[0] < _FEWEST_TO_TELL:
        return
    in_reference = reference.counts > 0
    uncounted = in_reference & (np.ravel((counts > 0).sum(axis=0)) == 0)
    by_chance = (1 - LEAST_PREVALENCE) ** counts.shape[0]  # at most, for samples like the training ones
    if uncounted.sum() > (_MOST_ABSENT_FOR_TMM + by_chance) * in_reference.sum():
        warn(
            f"No new sample has a count for {uncounted.sum()} of the {in_reference.sum()} features from which TMM "
            "factors are computed, which shifts every value. If those were filtered out or not measured, fit again on "
            "the features that both cohorts have.",
            DataWarning,
        )


def check_library(counts: Matrix, names: Sequence[Any], sizes: Floats, library: float, most_missing: float) -> None:
    """For counts. `library` is the training samples' mean, and `most_missing` the largest share that one lacked."""
    empty: Bools = np.asarray((counts != counts).sum(axis=0)).ravel() == counts.shape[0]
    if empty.mean() > 1.25 * most_missing:
        warn(
            f"No new sample has a count for {empty.sum()} of the {len(empty)} features "
            f"({some(names[j] for j in np.flatnonzero(empty).tolist())}). The library sizes lack them, which "
            "makes every other feature's counts per million too high.",
            DataWarning,
        )
    if sizes.mean() < library / 2 and not (counts > _LARGEST_LOG).sum():
        values = counts if isinstance(counts, np.ndarray) else counts.data
        if (values % 1 > 0).any():
            warn(
                f"These data look logged or normalised already: they are not whole numbers, none is above "
                f"{_LARGEST_LOG}, and a sample's sum is {sizes.mean():,.0f} where it was {library:,.0f} in training. "
                f"The model applies its transform itself, so give it counts. {LOGGED}",
                DataWarning,
            )
