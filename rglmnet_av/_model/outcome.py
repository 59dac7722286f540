"""All that is known of each sample, apart from its features."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from .._base.arrays import membership
from .._base.types import Bools, Floats, Ints

_Self = TypeVar("_Self", bound="Outcome")
_TIE = 1e-12  # log odds that are only rounding, as an empty model has under balanced weights. The first class wins


@dataclass(frozen=True)
class Outcome:
    """A number for each sample. Every field that holds an array, here or in a subclass, has one entry per sample."""

    y: Floats
    weights: Floats | None = None  # as the user gave them
    offset: Floats | None = None
    groups: Ints | None = None  # what no split may part: the user's groups, joined with any small strata
    strata: Ints | None = None  # samples are compared only within these
    power: float = 1.0  # of the likelihood, which scales the weights
    subjects: Ints | None = None  # the user's groups as given, whose samples may repeat each other
    is_balanced: bool = False  # whether the weights come from the classes' sizes, and so are learnt from the labels

    @property
    def scarce(self) -> str:
        """What messages call the rarest kind in `needed`."""
        return "the data set"

    @property
    def shape(self) -> tuple[int, ...]:
        """Of one sample's linear predictor, and so of one feature's coefficients."""
        return ()

    @property
    def freedom(self) -> int:
        """The degrees of freedom that a feature takes."""
        return 1

    def per_coefficient(self, columns: Floats) -> Floats:
        """For columns x samples, what each of their coefficients multiplies to give the predictor."""
        return columns

    def subset(self: _Self, rows: Ints) -> _Self:
        values = {item.name: getattr(self, item.name) for item in fields(self)}
        return replace(self, **{name: own[..., rows] for name, own in values.items() if isinstance(own, np.ndarray)})  # type: ignore[arg-type]

    def balanced(self: _Self) -> _Self:
        """With weights that give every kind the same total: n / (kinds x the size of the sample's kind)."""
        kinds = self.kinds
        kind_size = kinds.sum(axis=1) @ kinds
        return replace(self, weights=len(self.y) / (len(kinds) * kind_size), is_balanced=True)

    def for_training(self: _Self, rows: Ints) -> _Self:
        """A subset that knows nothing of the other samples' labels."""
        part = self.subset(rows)
        return part.balanced() if self.is_balanced else part

    @cached_property
    def size(self) -> int:
        """The number of samples that have any weight."""
        return len(self.y) if self.weights is None else int(np.count_nonzero(self.weights))

    @cached_property
    def w(self) -> Floats:
        """The weights, made to sum to `power` times `size`."""
        if self.weights is None:
            return np.ones(len(self.y))
        return np.asarray(self.weights * (self.power * self.size / self.weights.sum()))

    def with_offset(self, eta: Floats) -> Floats:
        return eta if self.offset is None else eta + self.offset

    @cached_property
    def stratum(self) -> Ints:
        """Of each sample, numbered from 0."""
        return (
            np.zeros(len(self.y), dtype=int) if self.strata is None else np.unique(self.strata, return_inverse=True)[1]
        )

    def within_strata(self, columns: Floats) -> Floats:
        """Less the mean of each stratum, which no likelihood with strata can see. Unchanged if there are none."""
        if self.strata is None:
            return columns
        sums = membership(self.stratum, self.w)
        return np.asarray(columns - ((sums @ columns).T / np.maximum(sums.sum(axis=1), 1e-300)).T[self.stratum])

    @property
    def balance(self) -> Floats:
        """What folds and subsamples keep in proportion."""
        return np.zeros(len(self.y))

    @property
    def kinds(self) -> Bools:
        """Kinds x samples, whose mix may differ in another cohort. For a number, the high and the low ones."""
        middle = np.median(self.y)
        high = self.y > middle if middle < self.y.max() else self.y == middle
        return np.array([high, ~high])

    @property
    def needed(self) -> Bools:
        """Kinds x samples. A fit takes two of each kind."""
        return np.asarray(self.w > 0)[None]

    def comparable(self, rows: Ints, others: Ints) -> Bools:
        """Rows x others: the comparable pairs, in which the one should score higher than the other."""
        return np.asarray(self.y[rows, None] > self.y[others])

    @property
    def observed(self) -> dict[str, Any]:
        """As columns of a table."""
        return {"observed": self.y}

    @property
    def values(self) -> Floats:
        """All that was observed, as numbers."""
        return self.y

    @property
    def for_glmnet(self) -> Floats:
        return self.y


class Counts(Outcome):
    scarce = "the set with a count above zero"

    @property
    def needed(self) -> Bools:
        return np.asarray((self.y > 0) & (self.w > 0))[None]


@dataclass(frozen=True)
class Classes(Outcome):
    """`y` holds each sample's place in `labels`. Of two, the second is the positive class."""

    labels: tuple[Any, ...] = (0, 1)

    @property
    def scarce(self) -> str:
        if len(self.labels) == 2:
            return "the smaller class"
        return f"the smallest class ({self.labels[int(self.needed.sum(axis=1).argmin())]!r})"

    @property
    def balance(self) -> Floats:
        return self.y

    @property
    def needed(self) -> Bools:
        return np.asarray(self.kinds & (self.w > 0))

    @property
    def kinds(self) -> Bools:
        return np.asarray(self.y == np.arange(len(self.labels))[:, None])

    @property
    def classes(self) -> Any:
        """The labels as an array, in which each keeps its type."""
        return np.array(self.labels, dtype=None if len({*map(type, self.labels)}) == 1 else object)

    @property
    def observed(self) -> dict[str, Any]:
        return {"observed": self.classes[self.y.astype(int)]}

    @staticmethod
    def called(score: Floats) -> Ints:
        """The place in `labels` of each sample's likeliest class."""
        return np.asarray(score > _TIE, dtype=int)


class SeveralClasses(Classes):
    """None of them is positive: each has a linear predictor of its own."""

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self.labels),)

    @property
    def freedom(self) -> int:
        return len(self.labels) - 1

    def per_coefficient(self, columns: Floats) -> Floats:
        """(Columns x classes) x classes x samples: each is zero outside its own class."""
        own = np.eye(len(self.labels))[:, :, None]
        return np.asarray(columns[:, None, None] * own).reshape(-1, len(own), columns.shape[1])

    @cached_property
    def members(self) -> Floats:
        """Classes x samples: 1 for a sample's own."""
        return self.kinds.astype(float)

    def against_rest(self, score: Floats) -> list[tuple[Classes, Floats]]:
        """Each class against all the others, with its log odds under `score`."""
        return [
            (
                Classes(own, self.weights, None, self.groups, power=self.power),
                score[k] - np.logaddexp.reduce(np.delete(score, k, axis=0)),
            )
            for k, own in enumerate(self.members)
        ]

    @property
    def for_glmnet(self) -> Floats:
        return self.members.T

    @staticmethod
    def called(score: Floats) -> Ints:
        is_likeliest = score >= score.max(axis=-2, keepdims=True) - _TIE
        return np.asarray(is_likeliest.argmax(axis=-2))


@dataclass(frozen=True, kw_only=True)
class Survival(Outcome):
    """Right-censored times in `y`. `event` is 1, or 0 for a censored time."""

    event: Floats

    scarce = "the set with an event"

    @property
    def balance(self) -> Floats:
        return self.event + 2 * self.stratum * (self.groups is None)

    @property
    def needed(self) -> Bools:
        return np.asarray(self.w * self.event > 0)[None]

    @property
    def kinds(self) -> Bools:
        """Events and censored times or, if none is censored, long and short times."""
        if self.event.all():
            return super().kinds
        return np.array([self.event == 1, self.event == 0])

    def comparable(self, rows: Ints, others: Ints) -> Bools:
        """Harrell's pairs: the one had an event while the other, of its stratum, was still followed."""
        rows = rows[:, None]
        time, other = self.y[rows], self.y[others]
        followed = (time < other) | ((time == other) & (self.event[others] == 0))
        return np.asarray((self.event[rows] == 1) & followed & (self.stratum[rows] == self.stratum[others]))

    @property
    def observed(self) -> dict[str, Any]:
        return {"observed": self.y, "event": self.event.astype(int)}

    @property
    def values(self) -> Floats:
        return np.column_stack([self.y, self.event])

    @property
    def for_glmnet(self) -> Floats:
        """Ranks for times. glmnet puts the censored after a tied event by adding a trifle, which long times lose."""
        return np.column_stack([np.unique(self.y, return_inverse=True)[1] + 1.5 - self.event / 2, self.event])

    @cached_property
    def _place(self) -> Ints:
        """Sorts by stratum, and then latest first."""
        return np.asarray(self.stratum * len(self.y) + np.unique(-self.y, return_inverse=True)[1])

    @cached_property
    def order(self) -> Ints:
        """In which a sample's risk set runs from the start of its stratum."""
        return np.argsort(self._place, kind="stable")

    @cached_property
    def ties(self) -> tuple[Ints, Ints]:
        """Where in that order each sample's time starts, and where it ends."""
        ordered = self._place[self.order]
        return np.searchsorted(ordered, self._place), np.searchsorted(ordered, self._place, "right") - 1

    def at_risk(self, values: Floats, combine: np.ufunc = np.add) -> Floats:
        """Their sum, or another reduction, over each sample's risk set."""
        return self._running(values, self.order, combine).take(self.ties[1], -1)

    def so_far(self, values: Floats, combine: np.ufunc = np.add) -> Floats:
        """The same over the samples of its stratum whose time is not after each sample's."""
        return self._running(values, self.order[::-1], combine).take(len(self.y) - 1 - self.ties[0], -1)

    def _running(self, values: Floats, order: Ints, combine: np.ufunc) -> Floats:
        """It starts anew in each stratum, by doubling steps: a difference of running totals would lose digits."""
        values = values.take(order, -1)
        if self.strata is None:
            return np.asarray(combine.accumulate(values, axis=-1))
        stratum, step = self.stratum[order], 1
        while (same := stratum[step:] == stratum[:-step]).any():
            values[..., step:] = np.where(same, combine(values[..., step:], values[..., :-step]), values[..., step:])
            step *= 2
        return values


@dataclass(frozen=True, kw_only=True)
class Matched(Survival):
    """Two classes in matched sets, as events at one time. `case` is 1 for the second of `labels`.

    With one case in a set, Cox's likelihood is then that of conditional logistic regression (Breslow and Day 1980).
    """

    case: Floats  # unlike `event`, also in a set without controls
    labels: tuple[Any, ...]

    scarce = "the cases that have a control"

    @property
    def kinds(self) -> Bools:
        return np.array([self.case == 1, self.case == 0])

    @property
    def compared(self) -> Bools:
        """The samples of the sets that hold both classes."""
        return np.isin(self.stratum, self.stratum[self.event == 1])

    @property
    def observed(self) -> dict[str, Any]:
        return Classes(self.case, labels=self.labels).observed
