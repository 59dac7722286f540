"""Feature selection by L1-penalised logistic regression, on top of R's glmnet."""

import importlib
from typing import TYPE_CHECKING, Any

from ._errors import (
    DatasetNotFoundError,
    DataWarning,
    InputError,
    RError,
    RUnavailableError,
    RWarning,
    SelectionWarning,
)

if TYPE_CHECKING:
    from . import datasets, simulate
    from ._api import compare, fit_path, select
    from ._crosscheck import crosscheck
    from ._dataset import Dataset
    from ._estimator import LogisticLassoAV as LogisticLassoAV
    from ._files.reader import read_data
    from ._resampling import evaluate, stability
    from ._results import Path, Selection
    from ._theory import Theory, theory

__version__ = "0.1.0"

# LogisticLassoAV is left out, so that `import *` works without scikit-learn.
__all__ = [
    "DataWarning",
    "Dataset",
    "DatasetNotFoundError",
    "InputError",
    "Path",
    "RError",
    "RUnavailableError",
    "RWarning",
    "Selection",
    "SelectionWarning",
    "Theory",
    "compare",
    "crosscheck",
    "datasets",
    "evaluate",
    "fit_path",
    "read_data",
    "select",
    "simulate",
    "stability",
    "theory",
]

# Loaded at first use: numpy, pandas and scikit-learn together take longer to import than `--help` may.
_HOMES = {
    "Dataset": "_dataset",
    "LogisticLassoAV": "_estimator",
    "Path": "_results",
    "Selection": "_results",
    "Theory": "_theory",
    "compare": "_api",
    "crosscheck": "_crosscheck",
    "evaluate": "_resampling",
    "fit_path": "_api",
    "read_data": "_files.reader",
    "select": "_api",
    "stability": "_resampling",
    "theory": "_theory",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name in ("datasets", "simulate"):
            return importlib.import_module(f".{name}", __name__)
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
