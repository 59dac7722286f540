"""Whether each feature, taken alone, is associated with the outcome."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import chdtrc
from typing_extensions import Unpack

from .._association import ASSOCIATED, associate
from .._base.errors import DataWarning, SelectionWarning, warn
from .._base.threads import one_thread
from .._base.types import Bools
from .._diagnostics.composition import uneven_composition
from .._model.keywords import DataKeywords
from .._model.options import DATA_SETTINGS
from .._model.signature import takes
from .._validation.matrix import FeatureMatrix
from .._validation.unpacking import takes_dataset
from .._validation.wording import name_columns
from .inputs import check_inputs


@takes_dataset
@takes(DATA_SETTINGS.values())
def univariate(X: Any, y: Any, **settings: Unpack[DataKeywords]) -> pd.DataFrame:
    """Test each feature alone for association with the outcome, given the covariates in `unpenalized`.

    Parameters
    ----------
    X, y
        As for `select`.
    **settings
        The settings in docs/reference.md, such as `family`, `unpenalized` and `transform`.

    Returns
    -------
    DataFrame
        In the order of X's columns. `z` is the score statistic, positive where a higher value goes with the positive
        class, a higher outcome or an earlier event. `p_value` is two-sided, and raised where shuffling would reach
        such a score more often than the normal distribution says. `q_value` is Benjamini and Hochberg's. A covariate
        has NaN. A feature that is constant, or that the covariates explain, has 0, 1 and 1, and counts as no test.
        A categorical feature's third and later levels follow X's columns, and each is tested against all other levels.
        With several classes, the test is of any difference among them, and `z` has no sign.

    Warns
    -----
    DataWarning
        If nothing is associated, and the samples or groups are too few for that to mean much.
    SelectionWarning
        If under `transform="logcpm"` the libraries' composition differs with the outcome.

    Examples
    --------
    >>> data = av.datasets.load("golub_multtest")
    >>> av.univariate(data)["z"].idxmax()
    'M27891_at'
    """
    inputs = check_inputs(X, y, **settings)
    problem = inputs.problem
    with one_thread():
        found = associate(problem)
    if uneven := uneven_composition(problem):
        warn(str(uneven), SelectionWarning)
    units = len(np.unique(problem.samples.unit_of[problem.outcome.w > 0]))
    least = chdtrc(problem.outcome.freedom, units)  # the statistic cannot exceed the number of independent units
    if not np.any(found.q_value <= ASSOCIATED) and least * problem.candidates.sum() > ASSOCIATED:
        warn(
            f"With only {units} {problem.samples.noun}, even a perfect feature could not stand out by itself among "
            f"{problem.candidates.sum()}. That none is associated says little.",
            DataWarning,
        )
    return _by_feature(pd.DataFrame(found._asdict()), inputs.X, problem.penalised)


def _by_feature(table: pd.DataFrame, X: FeatureMatrix, penalised: Bools) -> pd.DataFrame:
    """A categorical feature has a row for each of its terms. A covariate has one, under its own name."""
    terms = np.flatnonzero(penalised | (np.arange(len(table)) < X.width))
    names = name_columns(X.names, terms)
    for column in X.levels:
        if not penalised[column]:
            names[column] = name_columns(X.columns, [column])[0]
    return table.iloc[terms].set_axis(pd.Index(names, name="feature", tupleize_cols=False))
