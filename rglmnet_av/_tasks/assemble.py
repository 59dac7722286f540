"""From the standardised scale back to the user's units, names and labels."""

import numpy as np
from scipy import sparse

from .._results import Path, Selection
from .._selectors import Method
from .._selectors.choice import Choice
from .._solver import Solution
from .request import Inputs


def as_path(inputs: Inputs, solution: Solution) -> Path:
    design, standard = solution.problem.design, solution.coef
    values = standard.data / design.scale[standard.indices]
    coef = sparse.csc_matrix((values, standard.indices, standard.indptr), shape=standard.shape)
    return Path(
        lambdas=solution.lambdas,
        coef=coef,
        intercept=solution.intercept - coef.T @ design.centre,
        deviance=solution.deviance,
        df=solution.df,
        scale=design.scale,
        columns=inputs.names,
        truncated=solution.truncated,
        warnings=list(solution.warnings),
        settings=inputs.settings(),
        versions=inputs.versions(),
        exact=solution.exact,
    )


def as_selection(inputs: Inputs, method: Method, choice: Choice, doubts: tuple[str, ...]) -> Selection:
    design = inputs.problem.design
    coef = choice.coef / design.scale
    options = {key: np.asarray(value).tolist() for key, value in method.settings().items()}
    return Selection(
        method=method.name,
        lambda_=float(choice.path.lambdas[choice.index]),
        coef=coef,
        intercept=float(choice.intercept - coef @ design.centre),
        classes=inputs.classes,
        threshold=choice.threshold,
        warnings=[*doubts, *choice.path.warnings],
        settings={"method": method.name, **options, **inputs.settings()},
        versions=inputs.versions(),
        path=as_path(inputs, choice.path),
        curve=choice.curve,
        curve_se=choice.curve_se,
        levels=inputs.table.levels,
    )
