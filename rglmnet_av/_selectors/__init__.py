"""The selectors: small functions from a path to a model. They know nothing of R, files or pandas."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from .._base.errors import InputError
from .._model.options import Options
from .._model.problem import Problem
from .._solver import Solver
from .baseline import baseline
from .choice import Choice
from .criteria import aic, bic, ebic, gic
from .cv import cv
from .fdr import fdr
from .permutation import permutation
from .refit import refit
from .testing import testing

# Each selector, and the options that it reads.
SELECTORS: dict[str, tuple[Callable[[Solver, Options], Choice], tuple[str, ...]]] = {
    "testing": (testing, ("C",)),
    "refit": (refit, ()),
    "aic": (aic, ()),
    "bic": (bic, ()),
    "ebic": (ebic, ("theta",)),
    "gic": (gic, ()),
    "permutation": (permutation, ("seed",)),
    "cv": (cv, ("folds", "rule", "stratify", "seed")),
    "fdr": (fdr, ("fdr", "seed")),
    "baseline": (baseline, ()),
}
EVERY_METHOD = (*SELECTORS, "cv_1se")
DEFAULT_METHODS = tuple(label for label in EVERY_METHOD if label not in ("fdr", "baseline"))
_SUFFIXES: dict[str, tuple[str, Callable[[str], Any]]] = {
    "testing": ("C", float),
    "ebic": ("theta", float),
    "cv": ("rule", str),
    "fdr": ("fdr", float),
}


@dataclass(frozen=True)
class Method:
    """A selector with its options."""

    label: str
    name: str
    options: Options

    def choose(self, solver: Solver) -> Choice:
        return SELECTORS[self.name][0](solver, self.options)

    @property
    def explicit_label(self) -> str:
        """The label with its main option spelled out."""
        option = getattr(self.options, _SUFFIXES[self.name][0]) if self.name in _SUFFIXES else None
        return self.name if option is None else f"{self.name}_{option}"

    def objection(self, problem: Problem) -> str | None:
        """Why it has no sound meaning for this problem, if it has none."""
        if not problem.alpha and self.name not in ("cv", "baseline"):
            return (
                f'alpha=0 is ridge, which keeps every feature, so {self.name} has nothing to select. Use method="cv", '
                "or an alpha above 0."
            )
        if problem.adaptive and self.name == "permutation":
            return (
                "The adaptive factors are fitted to the real outcome, so shuffling it says nothing about them. Use "
                'method="cv".'
            )
        return None

    def settings(self) -> dict[str, Any]:
        return {key: getattr(self.options, key) for key in SELECTORS[self.name][1]}


def choose_each(solver: Solver, methods: list[Method]) -> list[Choice]:
    if sum(method.name != "baseline" for method in methods) > 1:
        solver.path()  # one whole path for all, instead of a short one and then a whole one
    return [method.choose(solver) for method in methods]


def find_method(label: Any, options: Options) -> Method:
    """A selector by name. A suffix sets its main option, as in "testing_1.5", "ebic_1" or "cv_1se"."""
    name, marked, suffix = str(label).partition("_")
    unknown = InputError(f"Unknown method {label!r}. Choose from {', '.join(EVERY_METHOD)}.")
    if name not in (_SUFFIXES if marked else SELECTORS):
        raise unknown
    if marked:
        key, convert = _SUFFIXES[name]
        try:
            options = replace(options, **{key: convert(suffix)})
        except ValueError:
            raise unknown from None
    return Method(label, name, options)
