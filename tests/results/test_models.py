"""A model that travels: as JSON, through the predict command, and to R."""

import io
import json
import os
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest

import rglmnet_av as av

from ..helpers import CENTRE_COX, COMMAND, draw, outcome, rscript, run

pytestmark = pytest.mark.filterwarnings("ignore::rglmnet_av.SelectionWarning")


@pytest.mark.parametrize("family", ["binomial", "gaussian", "poisson", "cox"])
def test_a_loaded_model_is_the_saved_one(family, tmp_path):
    values, _ = draw(90, 8)
    y = outcome(family, values, [1, -1])
    X = pd.DataFrame(np.exp(values + 3), columns=range(100, 108)).assign(site=list("abc") * 30, sex=["F", "M"] * 45)
    chosen = av.select(X, y, "fdr", family=family, transform="logcpm", impute="median", unpenalized=["site", "sex"])
    chosen.save(tmp_path / "m.json")
    loaded = av.load(tmp_path / "m.json")
    X.iloc[0, 0] = np.nan
    np.testing.assert_array_equal(loaded.decision_function(X), chosen.decision_function(X))
    np.testing.assert_array_equal(loaded.predict(X), chosen.predict(X))
    assert loaded.to_frame().equals(chosen.to_frame()[loaded.to_frame().columns])
    assert {100, 101, "site=b", "site=c", "sex"} <= set(loaded.features)
    with pytest.raises(av.InputError, match="transform needs all"):
        loaded.predict(X.drop(columns=107))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:200], "damaged"),
        (lambda text: "[1]", "no model file"),
        (lambda text: text.replace('"version": 2', '"version": 4'), "version 4, newer"),
        (lambda text: text.replace('"coef": ', '"coef": 1', 1), "checksum"),
    ],
)
def test_a_damaged_or_newer_file(study, tmp_path, spoil, message):
    av.select(study.X, study.y).save(path := tmp_path / "m.json")
    path.write_text(spoil(path.read_text()))
    with pytest.raises(av.InputError, match=message):
        av.load(path)


class TestPredictCommand:
    @pytest.fixture
    def expected(self, study, cli, tmp_path, monkeypatch):
        monkeypatch.chdir(tmp_path)
        study.X["sex"] = ["F", "M"] * 30
        study.X.join(study.y).to_csv("train.csv")
        done = cli(
            "select", "train.csv", "--target", "class", "--unpenalized", "sex", "--save", "m.json", "--out", "o.xlsx"
        )
        assert done.status == 0
        return av.select(study.X, study.y, unpenalized="sex").predict_proba(study.X)[:, 1]

    def test_needs_no_r(self, study, expected):
        study.X[["sex", "g1", "g0", "g7"]].assign(g7=["<0.1", *[np.nan] * 9, *range(50)]).to_csv("new.csv")
        done = run(*COMMAND, "predict", "m.json", "new.csv", env=os.environ | {"PATH": "", "R_HOME": "/nowhere"})
        table = pd.read_csv(io.StringIO(done.stdout))
        assert table.columns.tolist() == ["sample", "prediction", "probability"]
        assert table["sample"].tolist() == study.X.index.tolist()
        np.testing.assert_allclose(table["probability"], expected)

    @pytest.mark.parametrize("count", [1, 60])
    def test_features_in_rows_and_covariates_in_a_sheet(self, study, expected, cli, count):
        new = study.X[:count]
        new.T.to_csv("with.tsv", sep="\t")
        new.drop(columns="sex").T.to_csv("without.tsv", sep="\t")
        new["sex"].str.lower().rename_axis("sample").to_csv("sheet.csv")
        for arguments in (["with.tsv"], *[["without.tsv", "--labels", "sheet.csv"]] * (count > 1)):
            assert cli("predict", "m.json", *arguments, "--out", "p.json").status == 0
            np.testing.assert_allclose(pd.read_json("p.json", precise_float=True)["probability"], expected[:count])

    def test_says_what_is_wrong(self, study, expected, cli):
        study.X.drop(columns="g1").to_csv("lacking.csv")
        study.X.assign(g0=2 ** study.X["g0"]).to_csv("unlogged.csv")
        assert "'g1'" in cli("predict", "m.json", "lacking.csv").err
        assert "warning: New values lie far outside" in cli("predict", "m.json", "unlogged.csv").err

    def test_the_workbook_records_the_settings(self, expected):
        settings = dict(openpyxl.load_workbook("o.xlsx")["settings"].values)
        assert (settings["positive class"], settings["C"], settings["levels of sex"]) == ("AML", 6, "F; M")
        with open("m.json") as file:
            assert settings["intercept"] == pytest.approx(json.load(file)["intercept"])
        assert "glmnet version" in settings


def test_a_saved_path_is_a_glmnet_object(tmp_path):
    X, families, grid = 3 * draw(60, 6)[0] + 1, ["binomial", "gaussian", "poisson", "cox"], [0.2, 0.1, 0.02]
    np.savetxt(tmp_path / "x", X)
    for family in families:
        np.savetxt(tmp_path / family, y := outcome(family, X, [0.3, -0.3]))
        av.fit_path(X, y, grid, family=family).save(tmp_path / f"{family}.rds")
    done = rscript(
        f"""{CENTRE_COX} library(glmnet); x <- as.matrix(read.table("x")); pdf(NULL);
        for (family in c{tuple(families)}) {{
          y <- drop(as.matrix(read.table(family))); if (is.matrix(y)) y <- survival::Surv(y[, 1], y[, 2]);
          ours <- readRDS(paste0(family, ".rds")); theirs <- glmnet(x, y, family, lambda = c{tuple(grid)});
          same <- function(f, ...) isTRUE(all.equal(c(as.matrix(f(ours, ...))), c(as.matrix(f(theirs, ...)))));
          plot(ours); capture.output(print(ours));
          cat(identical(class(ours), class(theirs)), same(coef, s = 0.05), same(predict, x, type = "response"),
              same(deviance), same(function(f) f$dev.ratio),
              family != "binomial" || same(predict, x, type = "class"), "")
        }}""",
        cwd=tmp_path,
    )
    assert done.stdout.split() == ["TRUE"] * 24


@pytest.mark.parametrize("family", ["binomial", "gaussian", "poisson", "cox"])
def test_a_saved_path_refits_as_the_direct_call_does(family, tmp_path):
    X, rng = 3 * draw(80, 6)[0] + 1, np.random.default_rng(1)
    data = {"x": X, "y": outcome(family, X, [0.3, -0.3]), "w": rng.uniform(0.2, 3, 80), "o": rng.normal(0, 0.5, 80)}
    for name, values in data.items():
        np.savetxt(tmp_path / name, values)
    factors = [3, 1, 0, np.inf, 2, 5]
    cases = {
        "": {},
        "weights = w, offset = o, alpha = 0.5": {"weights": data["w"], "offset": data["o"], "alpha": 0.5},
        "intercept = FALSE": {"intercept": False},
        "penalty.factor = c(3, 1, 0, Inf, 2, 5)": {"penalty_factor": factors},
        "penalty.factor = c(3, 1, 0, Inf, 2, 0)": {"penalty_factor": factors, "unpenalized": [5]},
        "penalty.factor = c(1, 1, 1, 1, 0, 0)": {"unpenalized": [4, 5]},
        "penalty.factor = ours$penalty.factor": {"penalty_factor": "adaptive"},
    }
    code = CENTRE_COX
    code += """library(glmnet); library(survival);
        for (v in c("x", "y", "w", "o")) assign(v, drop(as.matrix(read.table(v))));
        if (is.matrix(y)) y <- Surv(y[, 1], y[, 2]);
        check <- function(family, ...) {
          given <- list(...); theirs <- do.call("glmnet", c(list(x, y, family, lambda = ours$lambda), given));
          again <- c(list(s = 0.03, x = x, y = y), given[!names(given) %in% c("alpha", "intercept")]);
          uses <- list(function(f) predict(f, x, newoffset = o),
                       function(f) do.call(coef, c(list(f, exact = TRUE), again)),
                       function(f) if (family == "cox") do.call(survfit, c(list(f), again))$surv else 0);
          cat(max(sapply(uses, function(use) max(abs(use(ours) - use(theirs))))), "") };"""
    for k, (arguments, settings) in enumerate(cases.items()):
        av.fit_path(X, data["y"], [0.2, 0.1, 0.02], family=family, **settings).save(tmp_path / f"{k}.rds")
        code += f'ours <- readRDS("{k}.rds"); check({", ".join(filter(None, [repr(family), arguments]))});'
    gaps = np.array(rscript(code, cwd=tmp_path).stdout.split(), dtype=float)
    np.testing.assert_allclose(gaps, np.zeros(len(cases)), atol=1e-6)


def test_r_calls_us_through_reticulate():
    done = rscript(
        """av <- reticulate::import("rglmnet_av"); set.seed(1); x <- matrix(rnorm(600), 60);
        y <- ifelse(x[, 3] + rnorm(60) / 2 > 0, "ill", "well");
        if (packageVersion("reticulate") < "1.38") x <- lapply(1:60, function(i) x[i, ]);
        for (k in 1:3) chosen <- av$select(x, y, method = "ebic", seed = 1L);
        cat(unlist(chosen$features)[1], grepl("'well' over 'ill'", chosen$describe()))""",
        env=os.environ | {"RETICULATE_PYTHON": sys.executable},
    )
    assert done.stdout.split() == ["x2", "TRUE"]
