"""The selectors: small functions from a path to a model. They know nothing of R, files or pandas."""

from dataclasses import dataclass, replace
from typing import Any

from .._base import shell
from .._base.errors import InputError
from .._model.options import Options
from .._model.outcome import SeveralClasses
from .._model.problem import Problem
from .._solver import Context
from .baseline import BASELINE
from .choice import Choice
from .criteria import AIC, BIC, EBIC, GIC
from .cv import CV
from .fdr import FDR
from .panel import PANEL
from .permutation import PERMUTATION
from .refit import REFIT
from .selector import Selector
from .testing import TESTING

SELECTORS = {each.name: each for each in (TESTING, REFIT, AIC, BIC, EBIC, GIC, PERMUTATION, CV, FDR, PANEL, BASELINE)}
EVERY_METHOD = (*SELECTORS, "cv_1se")
DEFAULT_METHODS = ("testing", "refit", "aic", "bic", "ebic", "gic", "permutation", "cv", "cv_1se")  # the rows of tables


@dataclass(frozen=True)
class Method:
    """A selector with its options."""

    label: str
    name: str  # the selector's: a method travels to workers, and a function may not pickle
    options: Options

    @property
    def selector(self) -> Selector:
        return SELECTORS[self.name]

    def choose(self, context: Context) -> Choice:
        return self.selector.choose(context, self.options)

    @property
    def fixed_option(self) -> str | None:
        """The option that the end of its label has set."""
        suffix = self.selector.suffix
        return suffix[0] if suffix and self.label != self.name else None

    @property
    def explicit_label(self) -> str:
        """The label with its main option spelled out."""
        name, suffix = self.name, self.selector.suffix
        option = suffix and getattr(self.options, suffix[0])
        return name if option is None else f"{name}_{option}"

    def objection(self, problem: Problem) -> str | None:
        """Why it has no sound meaning for this problem, if it has none."""
        if not problem.alpha and not self.selector.accepts_ridge:
            return (
                f"alpha=0 is ridge, which keeps every feature, so {self.name} has nothing to select. Use "
                'method="cv", or an alpha above 0.'
            )
        if problem.concave and not self.selector.accepts_concave:
            able = ", ".join(name for name, each in SELECTORS.items() if each.accepts_concave)
            return f'penalty="{problem.concave.name}" serves only the methods {able}. Use one of them, or the lasso.'
        return (not self.selector.accepts_classes and no_probabilities(problem)) or self.selector.objection(problem)

    def settings(self) -> dict[str, Any]:
        return {key: getattr(self.options, key) for key in self.selector.options}


def no_probabilities(problem: Problem) -> str | None:
    """Why its features have no inclusion probabilities, if they have none."""
    if not isinstance(problem.outcome, SeveralClasses):
        return None
    first = problem.outcome.labels[0]
    return (
        'family="multinomial" has no inclusion probabilities, which posterior, probability=True and the methods fdr '
        f"and refit rest on. Take one class against the rest instead, without that family: y == {first!r}, or "
        f"--classes rest {shell.quote(str(first))}."
    )


def choose_each(context: Context, methods: list[Method]) -> list[Choice]:
    if sum(method.selector.path != "none" for method in methods) > 1:
        context.solver.path()  # one whole path for all, instead of a short one and then a whole one
    return [method.choose(context) for method in methods]


def find_method(label: Any, options: Options) -> Method:
    """A selector by name. A suffix sets its main option, as in "testing_1.5", "ebic_1" or "cv_1se"."""
    if str(label) in SELECTORS:
        return Method(label, str(label), options)
    name, _, value = str(label).rpartition("_")
    if (selector := SELECTORS.get(name)) and selector.suffix:
        key, convert = selector.suffix
        try:
            return Method(label, name, replace(options, **{key: convert(value)}))
        except ValueError as error:
            raise InputError(f"Unknown method {label!r}: its suffix is no valid {key} ({error})") from None
    raise InputError(f"Unknown method {label!r}. Choose from {', '.join(EVERY_METHOD)}.")
