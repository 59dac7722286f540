"""The report is one safe page, and says what the public functions say."""

import hashlib
import html
import re

import numpy as np
import pandas as pd
import pytest

import rglmnet_av as av

from ..helpers import draw, outcome

pytestmark = pytest.mark.filterwarnings("ignore::rglmnet_av.SelectionWarning", "ignore::rglmnet_av.DataWarning")


def text_of(path):
    return html.unescape(re.sub(r"<style>.*</style>|<[^>]+>", " ", path.read_text(), flags=re.DOTALL))


def test_from_a_file(study, cli, tmp_path):
    X = study.X.rename(columns={"g0": "<script>$a_{</script>"}).assign(sex=["F", "M"] * 30)
    y = study.y.replace("AML", "<b>$AML")
    X.assign(note="text").join(y).to_csv(file := tmp_path / "d.csv")
    out = tmp_path / "r.html"
    assert cli("report", file, "--target", "class", "--unpenalized", "sex", "--repeats", 1, "--out", out).status == 0
    page, text = out.read_text(), text_of(out)
    assert "<script" not in page
    assert "<b>" not in page
    assert {link[:19] for link in re.findall(r'(?:src|href)="([^"]*)', page)} == {"data:image/svg+xml;"}
    row = av.evaluate(X, y, "testing", holdout=5, unpenalized="sex").iloc[0]
    for said in (
        "2 were selected, after allowing for sex",
        "<script>$a_{</script>",
        f"AUC was {row['auc']:.2f} (95% interval {row['auc_low']:.2f} to",
        "baseline: covariates alone",
        "'note'",
        hashlib.sha256(file.read_bytes()).hexdigest(),
        f"rglmnet-av report {file} --target class",
    ):
        assert said in text


def test_nothing_found(tmp_path):
    av.report(*draw(40, 30), tmp_path / "r.html", "refit", repeats=1)
    text = text_of(tmp_path / "r.html")
    assert all(said in text for said in ("none was selected", "best candidates", "not clearly better than chance"))
    assert not re.search(r"\bnan\b|\bNone\b", text)


def test_a_warning_comes_first_and_too_few_samples_lose_only_the_evaluation(tmp_path):
    av.report(draw(8, 50)[0], [0] * 6 + [1] * 2, tmp_path / "r.html")
    text = text_of(tmp_path / "r.html")
    assert text.index("Warning.") < text.index("The data ", text.index("may well be false"))
    assert "too few samples" in text


@pytest.mark.parametrize(
    ("family", "said"),
    [("gaussian", "mean squared error"), ("poisson", "rate ratio"), ("cox", "Survival by held-out risk")],
)
def test_other_families(family, said, tmp_path):
    X = pd.DataFrame(draw(60, 6)[0])
    av.report(X, outcome(family, np.array(X), [1]), tmp_path / "r.html", "refit", family=family, repeats=1, holdout=3)
    text = text_of(tmp_path / "r.html")
    assert said in text
    assert "concordance was" in text
    assert "AUC" not in text
