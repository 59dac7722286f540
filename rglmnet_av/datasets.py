"""The paper's data sets, and any ExpressionSet in an installed R package. No data ship with this package."""

import hashlib
import os
from collections.abc import Container, Iterable
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ._base.errors import DatasetNotFoundError, InputError
from ._files.dataset import Dataset, as_frame
from ._files.names import symbols_in
from ._r import tables
from ._r.remedies import how_to_get
from ._r.rscript import run_script
from ._r.session import package_version
from ._validation.wording import some

__all__ = ["NAMES", "from_r", "install", "load", "locate"]


@dataclass(frozen=True)
class _Source:
    target: str
    file: str | None = None
    packages: tuple[str, ...] = ()  # any one of them serves


_SOURCES = {
    "golub": _Source("ALL.AML", "Golub_Merge.rda", ("golubEsets",)),
    "golub_train": _Source("ALL.AML", "Golub_Train.rda", ("golubEsets",)),
    "golub_test": _Source("ALL.AML", "Golub_Test.rda", ("golubEsets",)),
    "golub_filtered": _Source("class", "GOLUB1.RData", ("cancerclass",)),
    "melanoma": _Source("Stage", "mass-spec500peaks.csv"),
    "golub_multtest": _Source("class", packages=("multtest", "plsgenomics")),
}
NAMES = tuple(_SOURCES)

_MELANOMA_URL = (
    "https://raw.githubusercontent.com/LedererLab/tridge/"
    "7a324d0635a0a8189865420f346139831bf0227c/RealData/mass-spec500peaks.csv"
)
_MELANOMA_SHA256 = "6c91dffe4ba59422d7d36b00920fce5088fd182cb6d3273fd089b322b6b8855a"


def load(name: str, keep: Iterable[str] = ()) -> Dataset:
    """Load one of the paper's data sets, from the folder that RGLMNET_AV_DATA names or from where it was installed.

    Parameters
    ----------
    name : str
        One of `NAMES`, such as "golub" or "melanoma".
    keep : list of str
        Phenotype columns that join X as covariates.

    Returns
    -------
    Dataset

    Raises
    ------
    DatasetNotFoundError
        If it is not on this machine. The message gives the command that gets it.

    Examples
    --------
    >>> av.datasets.load("golub").X.shape
    (72, 7129)
    """
    place, source = locate(name), _SOURCES[name]
    if name == "melanoma":
        return _read_melanoma(Path(place), keep)
    if source.file is None:
        found = tables.golub_from(str(place))
    elif isinstance(place, Path):
        found = tables.from_file(place, place.stem)
    else:
        found = tables.from_package(place, Path(source.file).stem)
    return _with_target(found, source.target, name, keep)


def from_r(package: str, name: str, target: str, keep: Iterable[str] = ()) -> Dataset:
    """Load an ExpressionSet from an installed R package.

    Parameters
    ----------
    package, name : str
        As in R's ``data(name, package = package)``.
    target : str
        The phenotype column that holds the outcome.
    keep : list of str
        Phenotype columns that join X as covariates.

    Returns
    -------
    Dataset

    Examples
    --------
    >>> av.datasets.from_r("golubEsets", "Golub_Train", "ALL.AML").X.shape
    (38, 7129)
    """
    for source in _SOURCES.values():
        if package in source.packages and Path(source.file or "").stem == name and (file := _find_file(source)):
            return _with_target(tables.from_file(file, name), target, name, keep)
    if not package_version(package):
        raise DatasetNotFoundError(f"The R package {package} is not installed. Run {how_to_get(package)}.")
    return _with_target(tables.from_package(package, name), target, name, keep)


def locate(name: str) -> Path | str:
    """Find a data set without loading it.

    Parameters
    ----------
    name : str
        One of `NAMES`.

    Returns
    -------
    pathlib.Path or str
        The file, or the name of the R package, that `load` would read.

    Raises
    ------
    DatasetNotFoundError
        If it is not on this machine.
    """
    if name not in _SOURCES:
        raise InputError(f"Unknown data set {name!r}. Choose from {', '.join(NAMES)}.")
    source = _SOURCES[name]
    if file := _find_file(source):
        return file
    for package in source.packages:
        if package_version(package):
            return package
    if source.file:
        remedy = f"`rglmnet-av datasets --install`, or set RGLMNET_AV_DATA to a folder that holds {source.file}"
    else:
        remedy = how_to_get(*source.packages)
    raise DatasetNotFoundError(f"The data set {name} is not installed.", f"Run {remedy}.")


def install() -> None:
    """Get what is missing: R packages with BiocManager, and the melanoma file from its pinned commit.

    Raises
    ------
    DatasetNotFoundError
        If a download fails. The others are still made.
    """
    import pooch

    missing = [name for name in NAMES if not _is_usable(name)]
    packages = sorted({package for name in missing for package in _SOURCES[name].packages[:1]})
    failures = []
    if "melanoma" in missing:
        file = _SOURCES["melanoma"].file
        try:
            pooch.retrieve(_MELANOMA_URL, f"sha256:{_MELANOMA_SHA256}", fname=file, path=_cache())
        except (OSError, ValueError) as error:
            failures.append(f"{file} ({error})")
    if packages:
        try:
            run_script("install_data.R", *packages)
        except RuntimeError as error:
            failures.append(f"{', '.join(packages)} ({error})")
    if failures:
        raise DatasetNotFoundError(
            f"Could not get {' and '.join(failures)}. Check the connection, or copy the files to a folder "
            "and set RGLMNET_AV_DATA to it."
        )


def _cache() -> Path:
    import pooch  # slow to import, and most commands read a file

    return Path(pooch.os_cache("rglmnet-av"))


def _find_file(source: _Source) -> Path | None:
    folders = [Path(named).expanduser()] if (named := os.environ.get("RGLMNET_AV_DATA")) else []
    files = [folder / source.file for folder in [*folders, _cache()] if source.file]
    return next((file for file in files if file.is_file()), None)


def _is_usable(name: str) -> bool:
    try:
        place = locate(name)
    except DatasetNotFoundError:
        return False
    return name != "melanoma" or hashlib.sha256(Path(place).read_bytes()).hexdigest() == _MELANOMA_SHA256


def _read_melanoma(file: Path, keep: Iterable[str]) -> Dataset:
    if not _is_usable("melanoma"):
        raise InputError(
            f"{file} is not the published file: its checksum differs. "
            "Remove it and run `rglmnet-av datasets --install`."
        )
    table = pd.read_csv(file)
    X = table.drop(columns="Stage")
    if unknown := _not_among(keep, X.columns):
        raise InputError(f"melanoma has no feature {unknown[0]!r}, and no covariates to keep.")
    return Dataset(X, table["Stage"], "melanoma")


def _not_among(keep: Iterable[str], features: Container[str]) -> list[str]:
    return [name for name in ([keep] if isinstance(keep, str) else keep) if name not in features]


def _with_target(found: tables.RTables, target: str, name: str, keep: Iterable[str]) -> Dataset:
    if not isinstance(found, tables.Experiment):
        raise InputError(f"{name} is not an ExpressionSet. Save it with saveRDS() and use read_data().")
    keep = _not_among(keep, found.features)
    phenotypes = found.phenotypes.set_axis(found.samples)
    for column in [target, *keep]:
        if column not in phenotypes:
            raise InputError(f"{name} has no phenotype column {column!r}. It has {some(phenotypes, 20)}.")
    if target in keep:
        raise InputError(f"{target!r} is the target, so it cannot also be a feature.")
    X = as_frame(found.values, phenotypes.index, found.features)
    X = pd.concat([X, phenotypes[keep]], axis=1) if keep else X
    symbols = symbols_in(found.annotations)
    return Dataset(
        X, phenotypes[target], name, symbols=symbols and pd.Series(symbols + [""] * len(keep), X.columns, name="symbol")
    )
