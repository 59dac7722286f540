"""The R and the project's R files that must be there. Never starts R."""

import os
from pathlib import Path

from .._base.errors import RUnavailableError
from .location import Location, locate_r
from .remedies import get_r

_PACKAGE = Path(__file__).resolve().parents[1]
# The wheel carries the R files inside the package; a checkout keeps them beside it.
SCRIPTS = next(path for path in (_PACKAGE / "r_scripts", _PACKAGE.parent / "r_scripts") if path.is_dir())


def find_r() -> Location:
    """The R that is embedded, and that child processes run."""
    found = locate_r()
    if found is None:
        raise RUnavailableError(f"R was not found beside Python or on PATH. {get_r()}")
    if found.program("Rscript") is None or found.version() is None:  # /usr has the program, but no base package
        unset = "Unset R_HOME, or correct it. " if os.environ.get("R_HOME") else ""
        raise RUnavailableError(f"{found.home}, {found.reason}, holds no R. {unset}{get_r()}")
    return found


def find_rscript() -> str:
    return str(find_r().program("Rscript"))
