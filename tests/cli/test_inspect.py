"""inspect shows what was read, and fits nothing."""

import json

import numpy as np
import pytest

import rglmnet_av as av

from ..helpers import python


@pytest.fixture
def files(study, tmp_path):
    """Features in rows with an annotation and a gap, and a sheet that lacks one sample."""
    table, sheet = tmp_path / "table.tsv", tmp_path / "sheet.csv"
    genes = study.X.T.rename_axis("gene").assign(length=np.arange(12) * 100)
    genes.loc["g3", "P05"] = np.nan
    genes.to_csv(table, sep="\t")
    study.y.to_frame().assign(pair=np.arange(60) % 30).drop("P59").rename_axis("sample")[::-1].to_csv(sheet)
    return table, "--labels", sheet


def test_the_page_shows_the_corner_the_outcome_the_link_the_gaps_and_the_rest(study, files, cli):
    done = cli("inspect", *files, "--target", "class")
    assert done.status == 0
    rows = [line.split() for line in done.out.splitlines()]
    assert ["g0", "g1", "g2", "g3", "g4"] in rows
    assert ["P01", *map(str, study.X.iloc[1, :5])] in rows
    for text in ("59 samples x 12 features", "ALL (32), AML (27)", "Linked 'sample'", "'g3' (1)", "'length'", "'P59'"):
        assert text in done.out


def test_json_holds_the_same(study, files, cli):
    record = json.loads(cli("inspect", *files, "--target", "class", "--strata", "pair", "--json").out)
    assert (record["samples"], record["features"]) == (59, 12)
    assert record["corner"]["values"] == study.X.iloc[:5, :5].to_numpy().tolist()
    assert record["outcome"]["counts"] == {"ALL": 32, "AML": 27}
    assert record["roles"] == {"strata": {"name": "pair", "distinct": 30}}
    assert [(link["sheet_column"], link["samples"]) for link in record["links"]] == [("sample", 59)]
    assert record["gaps"]["worst_samples"] == [{"name": "P05", "gaps": 1}]
    assert [entry["names"] for entry in record["set_aside"]] == [["length"], ["P59"]]


def test_it_needs_no_target_and_says_what_it_guessed(files, cli):
    done = cli("inspect", files[0])
    assert done.status == 0
    assert "60 samples x 12 features" in done.out
    assert "it is a guess that the samples are in columns" in done.out


def test_a_missing_label_is_shown_and_stops_nothing(study, tmp_path, cli):
    study.X.assign(coded=(study.y == "AML") * 1).join(study.y.drop("P07")).to_csv(tmp_path / "t.csv")
    done = cli("inspect", tmp_path / "t.csv", "--target", "class")
    assert done.status == 0
    assert "missing for 1" in done.out
    assert "An analysis would stop here" in done.out
    assert "a copy of the labels (--keep overrides): 'coded'" in done.out


def test_signs_as_labels_read_back(study, tmp_path, cli):
    study.X.assign(er=["+", "-"] * 30).to_csv(tmp_path / "t.csv")
    assert cli("inspect", tmp_path / "t.csv", "--target", "er", "--out", tmp_path / "clean.csv").status == 0
    assert av.read_data(tmp_path / "clean.csv", "er").y.tolist() == ["+", "-"] * 30


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx"])
def test_the_clean_table_reads_back(study, files, cli, tmp_path, suffix):
    out = tmp_path / f"clean.{suffix}"
    assert cli("inspect", *files, "--target", "class", "--strata", "pair", "--out", out).status == 0
    data = av.read_data(out, "class", strata="pair", allow_missing=True)
    expected = study.X.drop("P59")
    expected.loc["P05", "g3"] = np.nan
    assert data.X.equals(expected)
    assert data.y.to_dict() == study.y.drop("P59").to_dict()
    assert data.strata.tolist() == [k % 30 for k in range(59)]


def test_an_input_is_not_overwritten(files, cli):
    before = files[0].read_bytes()
    assert cli("inspect", *files, "--target", "class", "--out", files[0]).status == 2
    assert files[0].read_bytes() == before


def test_r_is_not_started(files):
    code = f"""
        import sys
        from rglmnet_av._cli import main
        assert main(["inspect", *{list(map(str, files))}, "--target", "class"]) == 0
        print("started" if "rpy2.rinterface" in sys.modules else "at rest")
    """
    assert python(code).stdout.splitlines()[-1] == "at rest"
