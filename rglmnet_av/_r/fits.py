"""glmnet, glm.fit and coxph, with their failures put in the user's terms."""

import functools
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from .._base.errors import RError
from .._base.types import Floats, Lazy, Matrix
from .session import call, call_quietly, versions

# glmnet leaves rounding dust on a column that sits exactly at its bound, such as a duplicate.
_DUST = 1e-10


@dataclass(frozen=True)
class GlmnetFit:
    """One entry per lambda that glmnet solved, which may be fewer than were asked for.

    With several classes, `intercept` is lambdas x classes, and `coef` has the rows of one class after another.
    """

    lambdas: Floats
    intercept: Floats
    coef: Matrix
    deviance: Floats
    warnings: tuple[str, ...]
    truncated: bool  # by a failure, which the warnings explain


def glmnet(x: Matrix, lambdas: Floats, penalty: Floats, unit: float, **settings: Any) -> GlmnetFit:
    """Minimise the mean loss plus the penalty along `lambdas`. `unit` is the size of an ordinary coefficient.

    With `own_grid`, glmnet chooses the lambdas itself, as many and over the same ratio, and may stop early.
    """
    versions()  # names the remedy if glmnet is missing
    width = x.shape[1]
    if width == 1:  # glmnet refuses a single column, but ignores a constant one
        alone = x
        if sparse.issparse(x):
            x = sparse.hstack([x, sparse.csc_array(x.shape)], "csc")
        elif isinstance(x, np.ndarray):
            x = np.hstack([x, 0 * x])
        else:
            x = Lazy((x.shape[0], 2), lambda out: alone.fill(out[:, :1]))
        penalty = np.append(penalty, 1.0)
    try:
        # glmnet rescales the penalty factors to mean 1.
        fit, messages = call_quietly("lasso_path", x=x, lambdas=lambdas * penalty.mean(), penalty=penalty, **settings)
    except RError as error:
        raise RError(_explain_failure(str(error))) from None
    solved, code = len(fit["lambdas"]), int(fit["code"][0])
    if not solved:
        raise RError(
            f"glmnet did not converge at the first lambda, {lambdas[0]:.3g}. Either the grid starts too low (use "
            'grid="auto"), or the model without features cannot be fitted: check the intercept, the offset and the '
            "unpenalized columns, and that each fold keeps enough samples."
        )
    shape = settings["y"].shape[1:] if settings["family"] == "multinomial" else ()
    values = np.where(np.abs(fit["x"]) < _DUST * unit, 0.0, fit["x"])
    coef = sparse.csc_array((values, fit["i"], fit["p"]), shape=(x.shape[1] * int(np.prod(shape)), solved))
    coef = coef[::2] if width == 1 else coef
    coef.eliminate_zeros()
    own_grid = settings.get("own_grid", False)
    truncated = bool(code) if own_grid else solved < len(lambdas)
    notes = [_explain_cut(code, lambdas, solved)] if truncated else [f"glmnet warned: {said}" for said in messages]
    reached = fit["lambdas"] / penalty.mean() if own_grid else lambdas[:solved]
    return GlmnetFit(reached, fit["intercept"].reshape(-1, *shape), coef, fit["deviance"], tuple(notes), truncated)


def unpenalised_fit(x: Floats, outcome: dict[str, Any]) -> Floats:
    """Its coefficients; zero for a column that the others determine."""
    return np.asarray(call("unpenalised_fit", x=x, **outcome)) if x.shape[1] else np.zeros(0)


def has_fast_cox() -> bool:
    """Whether glmnet solves sparse and stratified Cox models in compiled code, as it does from 5.0."""
    major = versions()["glmnet"].split(".")[0]
    return int(major) >= 5


class CoxCvRules(NamedTuple):
    """How the installed cv.glmnet scores a fold; see r_scripts/cox_cv.R."""

    per_event: bool
    rescales: bool


@functools.cache
def cox_cv_rules() -> CoxCvRules:
    return CoxCvRules(**{name: bool(value[0]) for name, value in call("cox_cv_rules").items()})


def _explain_cut(code: int, lambdas: Floats, solved: int) -> str:
    cause = "did not converge" if code > -10000 else "fitted the outcome all but exactly"
    return (
        f"glmnet cut the path short: it {cause} at lambda = {lambdas[solved]:.3g}, so only "
        "larger values are used. The model nearly fits every sample there, or features are nearly collinear."
    )


def _explain_failure(message: str) -> str:
    if any(sign in message for sign in ("cannot allocate", "bad_alloc", "memory", "Integer overflow")):
        return f"R ran out of memory ({message}). Use fewer features or lambdas, and keep screen=True."
    return f"glmnet could not fit these data: {message}"
