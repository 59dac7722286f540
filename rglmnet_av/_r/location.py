"""Which R to use. The build reads this file before anything is installed, so it imports only the standard library."""

import importlib
import os
import re
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

_REGISTRY_KEY = r"Software\R-core\R"  # R's installer for Windows gives it a subkey for each version


class Location(NamedTuple):
    home: Path
    reason: str  # why this R was chosen, to follow its home in a sentence

    def program(self, name: str) -> str | None:
        """The path of R or Rscript. `which` is no help: on Windows it looks in the current folder first."""
        files = [self.home / "bin" / name, self.home / "bin" / f"{name}.exe"]
        return next((str(file) for file in files if file.is_file()), None)

    def version(self) -> tuple[int, int] | None:
        """Major and minor, read from the base package so that R need not work."""
        try:
            description = (self.home / "library/base/DESCRIPTION").read_text(encoding="latin-1")
        except OSError:
            return None
        found = re.search(r"^Version: (\d+)\.(\d+)", description, re.MULTILINE)
        return (int(found[1]), int(found[2])) if found else None


def locate_r() -> Location | None:
    """The first R that is on offer. One that R_HOME names is returned even if it is not there."""
    searches = (
        (_loaded_by_rpy2, "which rpy2 has loaded"),
        (_named_by_variable, "named by R_HOME"),
        (_beside_python, "in Python's conda environment"),
        (_on_path, "found on PATH"),
        (_in_registry, "found in Windows' registry"),
    )
    for search, reason in searches:
        if home := search():
            return Location(Path(home), reason)
    return None


def is_conda(prefix: Path) -> bool:
    return (prefix / "conda-meta").is_dir()


def _loaded_by_rpy2() -> str | None:
    """A process holds one R, and the user may have imported rpy2 before us."""
    return getattr(sys.modules.get("rpy2.rinterface_lib.openrlib"), "R_HOME", None)


def _named_by_variable() -> str | None:
    return os.environ.get("R_HOME")


def _beside_python() -> str | None:
    """Only in a conda environment: /usr holds a Python and an R too, but there users choose their R with PATH."""
    prefix = Path(sys.prefix)
    home = prefix / "lib" / "R"  # conda's layout on every system
    if not is_conda(prefix) or not (home / "bin").is_dir():
        return None
    return _home_of(str(home / "bin" / "R")) or str(home)


def _on_path() -> str | None:
    program = shutil.which("R")
    return _home_of(program) if program else None


def _home_of(program: str) -> str | None:
    """R is asked, as it may be reached through a link or a wrapper, and it warns of an R_HOME in another spelling."""
    try:
        printed = subprocess.check_output([program, "RHOME"], stdin=subprocess.DEVNULL, text=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    return printed.strip().rpartition("\n")[2]  # warnings come first


def _in_registry() -> str | None:
    """As rpy2 does: the newest R that was installed for this user, or else for the machine."""
    try:
        winreg = importlib.import_module("winreg")
    except ImportError:
        return None
    for hive in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
        with suppress(OSError), winreg.OpenKey(hive, _REGISTRY_KEY) as key:
            names = [winreg.EnumKey(key, index) for index in range(winreg.QueryInfoKey(key)[0])]
            releases = [name for name in names if re.fullmatch(r"\d+(\.\d+)*", name)]
            if releases:
                newest = max(releases, key=lambda name: [int(part) for part in name.split(".")])
                with winreg.OpenKey(key, newest) as release:
                    return str(winreg.QueryValueEx(release, "InstallPath")[0])
    return None


def rinterface_for(found: Location | None) -> str:
    """The versions of rpy2's lower half that run on this R. From 3.6.6 it calls R_getVar, which came with R 4.5."""
    version = found.version() if found else None
    if version and version < (4, 5):
        return "rpy2-rinterface>=3.6,<3.6.6"
    return "rpy2-rinterface>=3.6,<3.7"
