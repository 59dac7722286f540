"""R's data frames, matrices and Bioconductor's containers, as plain data."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd
from scipy import sparse

from .._base.errors import InputError, RError, RUnavailableError
from .._base.types import Matrix
from .remedies import how_to_get
from .session import call


@dataclass(frozen=True)
class Experiment:
    """A Bioconductor container, such as an ExpressionSet. `values` is samples x features, and may be sparse."""

    values: Matrix
    samples: list[str]
    features: list[str]
    phenotypes: pd.DataFrame
    annotations: pd.DataFrame  # of the features


@dataclass(frozen=True)
class XY:
    """A list of x and y, as glmnet's examples are. `about` holds y, and whatever else has a value for each sample."""

    x: Matrix | pd.DataFrame
    samples: list[str] | None
    features: list[str]
    about: pd.DataFrame


RTables: TypeAlias = Experiment | XY | pd.DataFrame


@dataclass(frozen=True)
class Request:
    """What is known of the table that is wanted, in a file that may hold several."""

    name: str | None = None  # of an object or a list's item, or a path such as "results/counts"
    layer: str | None = None
    flag: str = "--object"  # the flag that gives `name`, for messages
    is_sheet: bool = False
    target: str | None = None  # a column that a sample sheet has
    sheet_cells: Collection[str] = ()  # of the sample sheet, which may lie in the same file


@dataclass(frozen=True)
class Chosen:
    """A file's table, and the names of the `others` that it was preferred to without being named."""

    table: RTables
    name: str
    others: list[str]


def from_package(package: str, name: str) -> RTables:
    return _table(_load(f"{name} from the R package {package}", "package_object", package=package, name=name))


def golub_from(package: str) -> RTables:
    """Golub's training set as multtest has it, from that package or from plsgenomics."""
    return _table(_load(f"Golub's data from the R package {package}", f"golub_from_{package}"))


def from_file(path: Path, name: str | None = None) -> RTables:
    return choose_from_file(path, Request(name), shown=path).table


def choose_from_file(path: Path, request: Request, shown: Path) -> Chosen:
    """`shown` is the user's file, of which `path` may be an unpacked copy."""
    arguments = vars(request) | {"sheet_cells": list(request.sheet_cells)}
    found = _load(str(shown), "file_object", path=str(path.resolve()), **arguments)
    return Chosen(_table(found), found["path"][0], found["others"])


def _load(what: str, function: str, **arguments: Any) -> dict[str, Any]:
    try:
        found: dict[str, Any] = call("load_table", loader=function, **arguments)
    except RUnavailableError:
        raise
    except RError as error:
        raise InputError(f"Cannot read {what}: {error}.") from None
    if "lacks" in found:
        package = found["lacks"][0]
        raise InputError(f"Cannot read {what}: it needs the R package {package}. Run {how_to_get(package)}.")
    return found


def _table(found: dict[str, Any]) -> RTables:
    if "x" in found:
        x = found["x"]
        return XY(_values(x) if "dim" in x else _frame(x), x["rows"], found["features"], _frame(found["about"]))
    if "assay" in found:
        assay = found["assay"]
        samples, features = (
            assay[side] or [str(k + 1) for k in range(count)]
            for side, count in zip(("columns", "rows"), assay["dim"][::-1], strict=True)
        )
        return Experiment(_values(assay).T, samples, features, _frame(found["frame"]), _frame(found["features"]))
    if "matrix" in found:
        return pd.DataFrame(_values(found["matrix"]), found["matrix"]["rows"], found["matrix"]["columns"], copy=False)
    return _frame(found["frame"])


def _values(found: dict[str, Any]) -> Matrix:
    if "p" in found:
        return sparse.csc_array((found["values"], found["i"], found["p"]), shape=tuple(found["dim"]))
    return found["values"].reshape(found["dim"], order="F")


def _frame(found: dict[str, Any]) -> pd.DataFrame:
    columns = {
        key: pd.Categorical(column["values"], column["levels"]) if column.get("levels") else column["values"]
        for key, column in found["columns"].items()
    }
    index = found["rows"] or range(found["height"][0])
    return pd.DataFrame(columns, index=index).set_axis(found["names"] or [], axis=1)
