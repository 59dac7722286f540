"""How sure each feature is."""

from typing import Any

from typing_extensions import Unpack

from .._base.errors import SelectionWarning, warn
from .._base.threads import one_thread
from .._model.keywords import PosteriorKeywords
from .._model.options import SETTINGS, PathOptions
from .._model.signature import takes
from .._results import Posterior
from .._selectors.fdr import FDR
from .._validation.unpacking import takes_dataset
from .inputs import check_request
from .results import as_posterior


@takes_dataset
@takes([*(SETTINGS[name] for name in ("coverage", "seed", "n_jobs", "scheduler")), *PathOptions.declared()])
def posterior(X: Any, y: Any, *, progress: bool = True, **settings: Unpack[PosteriorKeywords]) -> Posterior:
    """Find each feature's posterior inclusion probability, its q-value, and credible sets.

    The lasso path serves only to start the sampler.

    Parameters
    ----------
    X, y
        As for `select`.
    progress : bool, default True
        Whether a long run shows a bar on stderr.
    **settings
        The settings in docs/reference.md, such as `family`, `unpenalized` and `transform`.

    Returns
    -------
    Posterior
        How sure each feature is, given all the others.
    """
    inputs, (method,) = check_request(X, y, [FDR.name], settings)
    with one_thread():
        result = as_posterior(inputs, inputs.context(progress), method.options)
    for message in result.warnings:
        warn(message, SelectionWarning)
    return result
