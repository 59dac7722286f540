"""All that a report is about."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..._association import associate
from ..._base.types import Floats
from ..._model.families import Terms
from ..._model.outcome import Classes, Matched, Outcome
from ..._results import Selection
from ..._selectors import Method
from ..._selectors.baseline import BASELINE
from ..._validation.matrix import extra_terms
from ..._validation.wording import name_columns, plain
from ..inputs import Inputs


@dataclass(frozen=True)
class Analysis:
    inputs: Inputs
    method: Method
    chosen: Selection
    panel: Selection | None  # unless the problem allows none
    values: pd.DataFrame  # of the model's features
    compared: pd.DataFrame
    performance: pd.DataFrame | None  # also of the rivals in `size_curve`
    predictions: dict[str, pd.DataFrame]  # of the method and the baseline
    size_curve: list[str]  # the labels of panels of fixed size
    folds: int
    repeats: int
    outcome_name: Any

    @property
    def terms(self) -> Terms:
        return self.inputs.problem.family.terms

    @property
    def outcome(self) -> Outcome:
        return self.inputs.problem.outcome

    @property
    def feature_count(self) -> int:
        """All that were measured, whether or not they could be selected."""
        return int(self.inputs.problem.penalised.sum())

    @cached_property
    def evidence(self) -> tuple[Floats, Floats]:
        """Each column's q-value when taken alone, and its inclusion probability or, where there are none, its z."""
        if (posterior := self.chosen.posterior) is None:
            alone = associate(self.inputs.problem)
            return alone.q_value, alone.z
        return np.asarray(posterior.association_q), posterior.probability.to_numpy()

    @cached_property
    def names(self) -> list[Any]:
        return name_columns(self.chosen.path.columns, range(len(self.chosen.coef)))

    @cached_property
    def listed(self) -> pd.DataFrame:
        """The selected features without the covariates, the most probable first, or else the largest."""
        table = self.chosen.to_frame().assign(size=lambda rows: np.abs(rows["std_coef"]))
        keys = [key for key in ("probability", "size") if key in table]
        return table[self.inputs.problem.penalised[table.index]].sort_values(keys, ascending=False)

    @property
    def covariates(self) -> list[str]:
        """Each once, however many levels it has."""
        columns = [j for j in np.flatnonzero(~self.inputs.problem.penalised).tolist() if j not in self._further]
        return [*map(str, name_columns(self.chosen.columns, columns))]

    @property
    def has_baseline(self) -> bool:
        """Whether anything predicts without the features."""
        return bool(self.covariates) or "offset" in self.chosen.settings

    @cached_property
    def _further(self) -> dict[int, tuple[int, Any]]:
        """The column and the level of each term that follows the columns of X."""
        extras = extra_terms(self.chosen.levels)
        return dict(enumerate(extras, len(self.chosen.coef) - len(extras)))

    def contrast(self, term: int) -> str | None:
        """For a category: its column, its level and the reference level."""
        levels = self.chosen.levels
        if term not in levels and term not in self._further:
            return None
        column, level = self._further.get(term) or (term, levels[term][1])
        return f"{name_columns(self.chosen.columns, [column])[0]}: {level} against {levels[column][0]}"

    @property
    def classes(self) -> list[str] | None:
        """As a sentence can use them: a bare number needs the name of its column."""
        if not isinstance(self.outcome, Classes | Matched):
            return None
        return [
            label if isinstance(label, str) else f"{self.outcome_name or 'class'} {label}"
            for label in map(plain, self.outcome.labels)
        ]

    def measured(self, label: str) -> bool:
        return self.performance is not None and label in self.performance.dropna(subset="size").index

    def name(self, column: int) -> str:
        """With its symbol, if it has another."""
        own, symbol = str(self.names[column]), (self.chosen.symbols or {}).get(column)
        return f"{symbol} ({own})" if symbol and symbol != own else own

    def label(self, method: str) -> str:
        if method != BASELINE.name:
            return "selected features" + " and covariates" * bool(self.covariates)
        return "baseline: " + (
            "covariates alone" if self.covariates else "offset alone" if self.has_baseline else "no features"
        )
