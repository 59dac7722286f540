"""How to get what is missing, with the installer that fits the R or the Python in use."""

import csv
import os
import shutil
import sys
from importlib import metadata
from pathlib import Path

from .._base import shell
from .location import Location, is_conda, locate_r, rinterface_for

_ON_CRAN = {"glmnet", "Matrix", "BiocManager", "plsgenomics"}  # conda-forge has each of these, as r-name
_DEBIAN = {
    "glmnet": "r-cran-glmnet",
    "Matrix": "r-cran-matrix",
    "BiocManager": "r-cran-biocmanager",
    "Biobase": "r-bioc-biobase",
    "multtest": "r-bioc-multtest",
    "SummarizedExperiment": "r-bioc-summarizedexperiment",
    "SingleCellExperiment": "r-bioc-singlecellexperiment",
}
_RPY2_HALVES = ("rpy2-rinterface", "rpy2-robjects")
_DEBIAN_HOME = Path("/usr/lib/R")  # no other R sees the packages that apt installs


def get_r() -> str:
    """How to install R and glmnet for this Python."""
    in_r = '`install.packages("glmnet")` in R'
    if is_conda(Path(sys.prefix)):
        return f"To get R and glmnet, run {_conda_install(Path(sys.prefix), 'r-base', 'r-glmnet')}."
    if sys.platform == "win32":
        how = f"run CRAN's installer of R for Windows, then {in_r}"
    elif sys.platform == "darwin":
        how = f"run `brew install r`, then {in_r}"
    elif _has_apt():
        how = "run `sudo apt-get install r-base-core r-cran-glmnet`, or without root `make STACK=conda demo` in a clone"
    else:
        how = f"install your system's R and run {in_r}, or run `make STACK=conda demo` in a clone"
    return f"To get R and glmnet, {how}. If R is installed, put it on PATH or set R_HOME to what `R RHOME` prints."


def how_to_get(*packages: str) -> str:
    """The command that installs an R package. Of several that would each serve, it takes the easiest to get."""
    found = locate_r()
    prefix = found.home.parent.parent if found else Path(sys.prefix)
    if is_conda(prefix):
        for package in packages:
            if package in _ON_CRAN:
                return _conda_install(prefix, f"r-{package.lower()}")
        return f"{_in_r(packages[0])}, with its conda environment activated (conda-forge has no Bioconductor)"
    if found and found.home == _DEBIAN_HOME and _has_apt():
        for package in packages:
            if package in _DEBIAN:
                return f"`sudo apt-get install {_DEBIAN[package]}`, or {_in_r(package)}"
    return _in_r(packages[0])


def match_rpy2() -> str:
    """How to get an rpy2 that runs on the R in use."""
    found = locate_r()
    prefix = Path(sys.prefix)
    if not _rpy2_is_from_conda():
        command = shell.join(["pip", "install", "--force-reinstall", "--no-cache-dir", rinterface_for(found)])
        return f"rpy2 must match R. If R_HOME names another R than you mean, unset it. Otherwise run `{command}`."
    if found and is_foreign_to_rpy2(found):
        return (
            f"conda's rpy2 was built for the R of its environment, but the R in use is {found.home}. "
            "Leave R_HOME unset."
        )
    return f"rpy2 must match R. Run {_conda_install(prefix, '--force-reinstall', 'rpy2')}."


def is_foreign_to_rpy2(found: Location) -> bool:
    """Whether rpy2 is conda's, and so is linked to the R of its environment, while this is another."""
    return found.home.resolve() != Path(sys.prefix, "lib", "R").resolve() and _rpy2_is_from_conda()


def rpy2_damage() -> str | None:
    """The cause and the remedy, if files of rpy2's two halves are gone."""
    gone = []
    pins = []
    for half in _RPY2_HALVES:
        try:
            found = metadata.distribution(half)
        except metadata.PackageNotFoundError:
            continue
        pins.append(f"{half}=={found.version}")
        # Newer Pythons leave missing files out of `found.files`.
        names = [row[0] for row in csv.reader((found.read_text("RECORD") or "").splitlines()) if row]
        gone += [name for name in names if name.endswith(".py") and not os.path.exists(str(found.locate_file(name)))]
    if not gone:
        return None
    finding = f"{len(gone)} of rpy2's files are missing, such as {gone[0]}."
    if _rpy2_is_from_conda():
        return f"{finding} Run {_conda_install(Path(sys.prefix), '--force-reinstall', 'rpy2')}."
    return (
        f"{finding} pip deletes them when it upgrades or removes rpy2 3.5. "
        f"Run `pip install --force-reinstall --no-deps {' '.join(pins)}`."
    )


def _rpy2_is_from_conda() -> bool:
    """A conda environment may also hold an rpy2 from pip, built for the system's R."""
    try:
        installers = [metadata.distribution(half).read_text("INSTALLER") or "" for half in _RPY2_HALVES]
    except metadata.PackageNotFoundError:
        return False
    return all(installer.strip() == "conda" for installer in installers)


def _has_apt() -> bool:
    return Path("/usr/bin/apt-get").exists()


def _in_r(package: str) -> str:
    function = "install.packages" if package in _ON_CRAN else "BiocManager::install"
    return f'`{function}("{package}")` in R'


def _conda_install(prefix: Path, *arguments: str) -> str:
    """The prefix is spelt out, since the environment may not be activated."""
    command = [_conda_tool(), "install", "--prefix", str(prefix), "-c", "conda-forge", *arguments]
    return f"`{shell.join(command)}`"


def _conda_tool() -> str:
    for variable in ("MAMBA_EXE", "CONDA_EXE"):  # set by each tool's shell hook
        if program := os.environ.get(variable):
            return Path(program).stem
    return next((name for name in ("micromamba", "mamba") if shutil.which(name)), "conda")
