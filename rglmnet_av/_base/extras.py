"""Optional libraries, imported when they are first used."""

import importlib
from typing import Any


def need(module: str, extra: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"This needs {module.partition('.')[0]}, which could not be imported ({error}). "
            f'Install the extra: `pip install ".[{extra}]"` in a clone of rglmnet-av.'
        ) from error
