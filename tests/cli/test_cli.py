import json
import os
import subprocess

import openpyxl
import pandas as pd
import pytest

import rglmnet_av as av
from rglmnet_av._output import tables

from ..helpers import COMMAND, METHODS, draw, python


@pytest.fixture
def file(study, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study.X.rename(columns={"g0": "=g0()", "g1": "1.50"}).assign(sex=["F", "M"] * 30).join(study.y).to_csv("d.csv")
    return "d.csv", "--target", "class"


def test_help_imports_nothing_heavy():
    done = python("""
        import sys
        from rglmnet_av._cli import main
        try:
            main(["--help"])
        finally:
            assert not {"numpy", "pandas", "scipy", "rpy2"} & set(sys.modules)
    """)
    assert "crosscheck" in done.stdout


def test_select_json_is_the_python_result(cli, file, study):
    done = cli("select", *file, "--json", "--positive", "all")
    record, chosen = json.loads(done.out), av.select(study.X, study.y, positive="ALL")
    assert record["features"] == ["=g0()", "1.50"]
    assert record["coef"] == pytest.approx(chosen.coef[:2])
    assert (record["lambda"], record["intercept"]) == pytest.approx((chosen.lambda_, chosen.intercept))
    assert (record["method"], record["warnings"]) == ("testing", [])
    for said in ("60 samples x 12 features", "ALL (32), AML (28)", "Positive class: ALL", "'sex'", "(no name)"):
        assert said in done.err


def test_warning_goes_to_stderr_and_into_json(cli, tmp_path):
    X, y = draw(100, 300)
    pd.DataFrame(X).assign(y=y).to_csv(tmp_path / "noise.csv")
    done = cli("select", tmp_path / "noise.csv", "--target", "y", "--json")
    assert done.status == 0
    assert f"warning: {json.loads(done.out)['warnings'][0]}" in done.err


def test_stability_covariates_and_plot(cli, file, tmp_path):
    done = cli(
        "select", *file, "--unpenalized", "sex,g5", "--stability", "--subsamples", 5, "--plot", "p.png", "--json"
    )
    record = json.loads(done.out)
    assert record["features"] == ["=g0()", "1.50", "g5", "sex"]
    assert record["stability"][2:] == [1, 1]
    assert record["coding"] == {"sex": ["F", "M"]}
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


def test_out_keeps_names_as_text(cli, file, tmp_path):
    assert [cli("select", *file, "--out", f"o.{kind}").status for kind in ("csv", "xlsx", "json")] == [0, 0, 0]
    assert pd.read_csv("o.csv")["feature"].tolist() == ["'=g0()", "1.50"]
    cells = openpyxl.load_workbook("o.xlsx").active["A"]
    assert [(cell.value, cell.data_type) for cell in cells[1:]] == [("=g0()", "s"), ("1.50", "s")]
    assert json.loads((tmp_path / "o.json").read_text())["coef"] == pytest.approx(pd.read_excel("o.xlsx")["coef"])


def test_a_failed_write_leaves_the_old_file(cli, file, tmp_path, monkeypatch):
    def fill_disk(path, *rest):
        path.write_text("half")
        raise OSError("No space left on device")

    (tmp_path / "o.xlsx").write_text("old")
    monkeypatch.setattr(tables, "_write_workbook", fill_disk)
    assert cli("select", *file, "--out", "o.xlsx").status == 2
    assert (tmp_path / "o.xlsx").read_text() == "old"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["d.csv", "o.xlsx"]


def test_a_reader_that_has_seen_enough_is_no_error(file):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "inspect", *file], stdout=writer, stderr=subprocess.PIPE, text=True, timeout=240)
    os.close(writer)
    assert (done.returncode, "rror" in done.stderr) == (0, False)


@pytest.mark.parametrize(
    ("platform", "filename", "status"), [("win32", None, 0), ("win32", "what?.csv", 2), ("linux", None, 2)]
)
def test_windows_reports_a_broken_pipe_as_an_invalid_argument(platform, filename, status):
    code = f"""
        import errno, sys
        from rglmnet_av._cli import main, setup

        def fail(arguments):
            sys.platform = {platform!r}
            raise OSError(errno.EINVAL, "Invalid argument", {filename!r})

        setup.datasets = fail
        sys.exit(main(["datasets"]))
    """
    assert python(code, check=False).returncode == status


def test_compare_and_evaluate(cli, file):
    assert [line.split()[0] for line in cli("compare", *file).out.splitlines()[1:]] == METHODS
    rows = json.loads(cli("evaluate", *file, "--method", "bic", "--method", "refit", "--holdout", 3, "--json").out)
    assert [row["method"] for row in rows] == ["bic", "refit"]
    assert rows[1]["error"] < 0.15


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("select", "either FILE"),
        ("select d.csv", "--target"),
        ("select gone.csv --target class", "does not exist"),
        ("select --dataset iris", "Unknown data set"),
        ("select --dataset golub_multtest --target x", "applies to a FILE"),
        ("select d.csv --target g2", "60 classes"),
        ("select d.csv --target class --method best", "Unknown method"),
        ("select d.csv --target class --unpenalized age", "no column 'age'"),
        ("select d.csv --target class --out d.csv", "is an input"),
        ("select d.csv --target class --out o.doc", "must end in"),
        ("select d.csv --target class --plot no/p.png", "folder does not exist"),
        ("reproduce simulations --out o --p 5", "do not fit"),
    ],
)
def test_bad_input_gets_one_message(cli, file, arguments, message):
    done = cli(*arguments.split())
    assert (done.status, done.out) == (2, "")
    assert done.err.count("error: ") == 1
    assert message in done.err
