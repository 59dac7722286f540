"""All that a report is about."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..._model.families import Family
from ..._results import Posterior, Selection
from ..._selectors import Method
from ..request import Inputs


@dataclass(frozen=True)
class Study:
    inputs: Inputs
    method: Method
    chosen: Selection
    values: pd.DataFrame  # of the model's features
    compared: pd.DataFrame
    performance: pd.DataFrame | None
    predictions: dict[str, pd.DataFrame]
    folds: int
    repeats: int
    outcome: Any  # its name

    @property
    def family(self) -> Family:
        return self.inputs.problem.family

    @property
    def sure(self) -> Posterior:
        assert self.chosen.posterior is not None
        return self.chosen.posterior

    @cached_property
    def listed(self) -> pd.DataFrame:
        """The selected features without the covariates, the most probable first."""
        table = self.chosen.to_frame().assign(size=lambda rows: np.abs(rows["std_coef"]))
        return table[~table.index.isin(self.sure.unpenalized)].sort_values(["probability", "size"], ascending=False)

    @property
    def covariates(self) -> list[str]:
        return [str(name) for name in self.chosen.settings["unpenalized"]]

    @property
    def classes(self) -> list[str] | None:
        """As a sentence can use them: a bare number needs the name of its column."""
        if self.chosen.classes is None:
            return None
        return [
            label if isinstance(label, str) else f"{self.outcome or 'class'} {label}"
            for label in self.chosen.classes.tolist()
        ]

    def name(self, column: int) -> str:
        """With its symbol, if it has another."""
        own, symbol = str(self.sure.probability.index[column]), (self.chosen.symbols or {}).get(column)
        return f"{symbol} ({own})" if symbol and symbol != own else own

    def label(self, method: str) -> str:
        if method != "baseline":
            return "selected features" + " and covariates" * bool(self.covariates)
        return "baseline: " + ("covariates alone" if self.covariates else "no features")
