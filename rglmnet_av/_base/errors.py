"""The package's exceptions and warnings."""

import os
import sys
import warnings


class InputError(ValueError):
    """The data or a parameter cannot be used; the message says where and what to do."""


class DatasetNotFoundError(InputError):
    """A data set is not on this machine; the message gives the command that gets it."""

    def __init__(self, finding: str, remedy: str = "") -> None:
        super().__init__(f"{finding} {remedy}".rstrip())
        self.remedy = remedy


class RError(RuntimeError):
    """R could not do what was asked."""


class RUnavailableError(RError):
    """R, or a package it needs, is missing or does not match rpy2."""


class SelectionWarning(UserWarning):
    """A selection should not be trusted."""


class ConvergenceWarning(SelectionWarning):
    """A fit of our own ran out of steps. No result stores this, so whoever holds warnings back must pass it on."""


class RWarning(UserWarning):
    """R warned, or glmnet cut a path short."""


class DataWarning(UserWarning):
    """Part of the input was left out, or was not used as given."""


def warn(message: str, category: type[Warning]) -> None:
    """Warn at the user's line, however deep inside the package the cause was found."""
    package = os.path.dirname(os.path.dirname(__file__)) + os.sep
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
