"""Where R and the project's R files are, and how to get what is missing. Never starts R."""

import csv
import os
import shutil
from importlib import metadata
from pathlib import Path

from .._base.errors import RUnavailableError

_PACKAGE = Path(__file__).resolve().parents[1]
# The wheel carries the R files inside the package; a checkout keeps them beside it.
SCRIPTS = next(path for path in (_PACKAGE / "r_scripts", _PACKAGE.parent / "r_scripts") if path.is_dir())

GET_R = (
    "Install R and glmnet. Debian or Ubuntu: `sudo apt-get install r-base-core r-cran-glmnet`; "
    "conda: `conda install -c conda-forge r-base r-glmnet`; Homebrew: `brew install r`. "
    "If R is installed, put it on PATH or set R_HOME to what `R RHOME` prints."
)
MATCH_RPY2 = (
    "rpy2 must match R. For R 4.2 to 4.5 run `pip install --force-reinstall --no-cache-dir "
    "rpy2-rinterface==3.6.5`; for a newer R run `pip install --upgrade rpy2-rinterface`."
)
_DEBIAN = {
    "glmnet": "r-cran-glmnet",
    "BiocManager": "r-cran-biocmanager",
    "Biobase": "r-bioc-biobase",
    "multtest": "r-bioc-multtest",
    "SummarizedExperiment": "r-bioc-summarizedexperiment",
    "SingleCellExperiment": "r-bioc-singlecellexperiment",
}


def how_to_get(package: str) -> str:
    """The command that installs an R package."""
    on_cran = _DEBIAN.get(package, "").startswith("r-cran")
    call = "install.packages" if on_cran else "BiocManager::install"
    in_r = f'`{call}("{package}")` in R'
    if package in _DEBIAN:
        return f"`sudo apt-get install {_DEBIAN[package]}` on Debian or Ubuntu, or {in_r}"
    return in_r


def rpy2_damage() -> str | None:
    """The cause and the remedy, if files of rpy2's two halves are gone."""
    gone, pins = [], []
    for half in ("rpy2-rinterface", "rpy2-robjects"):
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
    return (
        f"{len(gone)} of rpy2's files are missing, such as {gone[0]}. pip deletes them when it upgrades or removes "
        f"rpy2 3.5. Run `pip install --force-reinstall --no-deps {' '.join(pins)}`."
    )


def find_rscript() -> str:
    """The Rscript of the R that rpy2 would embed."""
    home = os.environ.get("R_HOME")
    found = shutil.which("Rscript", path=os.path.join(home, "bin") if home else None)
    if found is None:
        where = f"R_HOME is {home}, which holds no R" if home else "R was not found on PATH"
        raise RUnavailableError(f"{where}. {GET_R}")
    return found
