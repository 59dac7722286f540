"""AnnData: the object, or its .h5ad file.

The file is read with h5py, by AnnData's specification of it. The anndata package would hold pandas back on
some Pythons, and an older pandas cannot open the data sets that users pickled with a newer one.
"""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ..._base.errors import InputError
from ..._base.extras import need
from ..._validation.wording import some
from ..assay import Assay
from ..names import symbols_in
from ..read_options import ReadOptions
from ..table.feature_names import stated_names
from ..text.frames import columns_of
from ..text.source import Source, check_memory
from .unread import TEN_X


def recognises(source: Source, options: ReadOptions) -> bool:
    return source.start.startswith(b"\x89HDF")


def from_object(data: Any, options: ReadOptions) -> Assay:
    if not all(hasattr(data, name) for name in ("X", "obs", "var", "layers")):
        raise InputError(f"read_data takes a file's path or an AnnData object, not a {type(data).__name__}.")
    layers = {"X": data.X, **{name: data.layers[name] for name in data.layers if name}}
    if getattr(data, "raw", None) is not None:
        layers["raw"] = data.raw.X
    layer, notes = _choose(
        "the AnnData object", [name for name, values in layers.items() if values is not None], options
    )
    values = layers[layer].to_memory() if hasattr(layers[layer], "to_memory") else layers[layer]
    return _assay("AnnData", values, data.obs, data.raw.var if layer == "raw" else data.var, options).noting(*notes)


def read(source: Source, options: ReadOptions) -> Assay:
    h5py, path = need("h5py", "h5ad"), source.path
    try:
        with source.on_disk() as plain, h5py.File(plain, "r") as file:
            if any(isinstance(group, h5py.Group) and "barcodes" in group for group in file.values()):
                raise InputError(f"{path} is a file of 10x Genomics' Cell Ranger, which is not read as it is. {TEN_X}")
            places = {"X": "X", **{name: f"layers/{name}" for name in file.get("layers", ())}, "raw": "raw/X"}
            layer, notes = _choose(path.name, [name for name, place in places.items() if place in file], options)
            values = _matrix(path.name, file[places[layer]])
            obs, var = _frame(file["obs"]), _frame(file["raw/var" if layer == "raw" else "var"])
            return _assay(path.name, values, obs, var, options).noting(*notes)
    except (OSError, KeyError) as error:
        raise InputError(f"{path} is not a readable .h5ad file of anndata 0.7 or later ({error}).") from None


def _choose(file: str, layers: list[str], options: ReadOptions) -> tuple[str, list[str]]:
    layer = options.layer or "X"
    if layer not in layers:
        raise InputError(
            f"There is no layer {layer!r} in {file}. Name one with --layer: it has {some(layers, 10) or 'none'}."
        )
    note = f"Read {layer!r} of {file}, whose layers are {some(layers, 10)} (--layer picks one)."
    return layer, [note] * (len(layers) > 1)


def _assay(file: str, values: Any, obs: pd.DataFrame, var: pd.DataFrame, options: ReadOptions) -> Assay:
    values = sparse.csc_array(values) if sparse.issparse(values) else np.asarray(values)
    values = values if values.dtype.kind == "f" else values.astype(np.float64)  # counts, or present and absent
    samples, features = ([str(name) for name in frame.index] for frame in (obs, var))
    features = stated_names(file, features, var, options)
    return Assay.whole(file, values, samples, features, symbols_in(var), columns_of(file, obs))


def _matrix(file: str, item: Any) -> Any:
    if hasattr(item, "shape"):
        check_memory(file, 16.0 * item.size)
        return item[()]
    check_memory(file, 48.0 * item["data"].size)
    kind = sparse.csc_array if item.attrs["encoding-type"] == "csc_matrix" else sparse.csr_array
    return kind(tuple(item[part][()] for part in ("data", "indices", "indptr")), shape=tuple(item.attrs["shape"]))


def _frame(group: Any) -> pd.DataFrame:
    columns = {name: _column(group[name]) for name in group.attrs["column-order"]}
    return pd.DataFrame(columns, index=_column(group[group.attrs["_index"]]))


def _column(item: Any) -> Any:
    if hasattr(item, "shape"):
        values = item.asstr()[()] if item.dtype.kind in "OS" else item[()]
        if "categories" in item.attrs:  # as anndata 0.7 wrote them
            return pd.Categorical.from_codes(values, _column(item.file[item.attrs["categories"]]))
        return values
    if "categories" in item:
        return pd.Categorical.from_codes(item["codes"][()], _column(item["categories"]))
    return np.where(item["mask"][()], None, _column(item["values"]).astype(object))
