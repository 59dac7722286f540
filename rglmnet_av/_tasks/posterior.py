"""How sure each feature is."""

from typing import Any

from .._base.errors import SelectionWarning, warn
from .._base.threads import one_thread
from .._model.options import SETTINGS, PathOptions
from .._model.signature import takes
from .._results import Posterior
from .assemble import as_posterior
from .request import check_request


@takes([*(SETTINGS[name] for name in ("coverage", "seed", "n_jobs", "scheduler")), *PathOptions.declared()])
def posterior(X: Any, y: Any, *, progress: bool = True, **settings: Any) -> Posterior:
    """The probability that each feature belongs in the model, its q-value, and credible sets.

    X and y are as for `fit_path`. The path serves only to start the sampler.

    progress: whether a long run shows a bar on stderr.
    """
    inputs, (method,) = check_request(X, y, ["fdr"], settings)
    with one_thread():
        sure = as_posterior(inputs, inputs.solver(progress), method.options)
    for message in sure.warnings:
        warn(message, SelectionWarning)
    return sure
