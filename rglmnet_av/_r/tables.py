"""R's data frames, matrices and ExpressionSets, as pandas tables."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from .._base.errors import InputError, RError, RUnavailableError
from .install import how_to_get
from .session import call


@dataclass(frozen=True)
class RTables:
    """A data frame or matrix as `table`; for an ExpressionSet, samples x features and their `phenotypes`."""

    table: pd.DataFrame
    phenotypes: pd.DataFrame | None = None


def from_package(package: str, name: str) -> RTables:
    return _load(f"{name} from the R package {package}", "package_object", package=package, name=name)


def from_file(path: Path, name: str | None = None) -> RTables:
    return _load(str(path), "file_object", path=str(path.resolve()), name=name)


def multtest_golub() -> RTables:
    return _load("golub from the R package multtest", "multtest_golub")


def _load(what: str, function: str, **arguments: Any) -> RTables:
    try:
        found = call(function, **arguments)
    except RUnavailableError:
        raise
    except RError as error:
        remedy = f" Run {how_to_get('Biobase')}." if "Biobase" in str(error) else ""
        raise InputError(f"Cannot read {what}: {error}.{remedy}") from None
    if "assay" in found:
        table = _matrix(found["assay"]).T
        return RTables(table, _frame(found["frame"]).set_axis(table.index))
    return RTables(_matrix(found["matrix"]) if "matrix" in found else _frame(found["frame"]))


def _matrix(found: dict[str, Any]) -> pd.DataFrame:
    values = found["values"].reshape(found["dim"], order="F")
    return pd.DataFrame(values, index=found["rows"], columns=found["columns"], copy=False)


def _frame(found: dict[str, Any]) -> pd.DataFrame:
    columns = {
        key: pd.Categorical(column["values"], column["levels"]) if column.get("levels") else column["values"]
        for key, column in found["columns"].items()
    }
    index = found["rows"] if found["has_row_names"][0] else range(len(found["rows"]))
    return pd.DataFrame(columns, index=index).set_axis(found["names"] or [], axis=1)
