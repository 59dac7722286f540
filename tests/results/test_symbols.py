"""Symbols that are missing or blank."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import rglmnet_av as av
from rglmnet_av._results.model_file import _checksum

BLANKS = [pd.NA, None, np.nan, pd.NaT, "", " "]


def reloaded(model, tmp_path):
    model.save(tmp_path / "model.json")
    return av.load(tmp_path / "model.json")


@pytest.mark.parametrize(
    "symbols",
    [
        *(["TP53", *[blank] * 11] for blank in BLANKS),
        *(pd.array(["TP53", *[None] * 11], dtype=kind) for kind in ("string", "string[pyarrow]", "category")),
        np.ma.masked_equal(["TP53", *["x"] * 11], "x"),
    ],
)
def test_a_blank_is_no_symbol(study, symbols, tmp_path):
    chosen = av.select(study.X, study.y, symbols=symbols)
    for model in (chosen, reloaded(chosen, tmp_path)):
        assert model.symbols == {0: "TP53"}
        assert model.to_frame()["symbol"].tolist() == ["TP53", ""]
    with pytest.warns(av.DataWarning, match="'g0' is 'probe'"):
        assert chosen.match(study.X.rename(columns={"g0": "probe"}), symbols).equals(study.X)


@pytest.mark.parametrize("kind", ["float64", "Int64"])
def test_numbers_stay_whole_beside_a_gap(study, kind):
    symbols = pd.Series([7157, *[None] * 11], study.X.columns, dtype=kind)
    assert av.select(study.X, study.y, symbols=symbols).symbols == {0: "7157"}


def test_all_blank_is_as_if_none_were_given(study, tmp_path):
    chosen = av.select(study.X, study.y, symbols=BLANKS * 2)
    for model in (chosen, reloaded(chosen, tmp_path), reloaded(replace(chosen, symbols={}), tmp_path)):
        assert model.symbols is None
        assert model.to_frame().equals(av.select(study.X, study.y).to_frame())


def test_an_older_file_with_all_blank_symbols_has_none(study, tmp_path):
    file = tmp_path / "model.json"
    av.select(study.X, study.y).save(file)
    record = json.loads(file.read_text())
    del record["sha256"]
    record |= {"symbols": {}, "terms": [term | {"symbol": {}} for term in record["terms"]]}
    file.write_text(json.dumps(record | {"sha256": _checksum(record)}))
    assert av.load(file).symbols is None
