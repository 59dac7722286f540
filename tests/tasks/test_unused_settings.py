"""Settings that change nothing, and a positive class that is the control, are pointed out."""

import warnings

import numpy as np
import pandas as pd
import pytest

import rglmnet_av as av


def notes(call, *arguments, **settings):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call(*arguments, **settings)
    return [str(item.message) for item in caught if item.category is av.DataWarning]


@pytest.mark.parametrize(
    ("method", "setting", "value", "hint"),
    [
        ("testing", "rule", "1se", 'method="cv"'),
        ("testing", "folds", 10, 'method="cv"'),
        ("testing", "stratify", False, 'method="cv"'),
        ("testing", "fdr", 0.2, 'method="fdr"'),
        ("testing", "coverage", 0.8, "probability=True"),
        ("bic", "theta", 1, 'method="ebic"'),
        ("refit", "C", 2, 'method="testing"'),
        ("panel", "grid", "glmnet", "choose a lambda"),
        ("ebic_1", "theta", 0.2, "method's name"),
    ],
)
def test_a_setting_that_the_method_does_not_use(study, method, setting, value, hint):
    (note,) = notes(av.select, study.X, study.y, method, **{setting: value})
    assert note.startswith(setting)
    assert hint in note


def test_a_setting_that_any_part_of_the_request_uses(study, tmp_path):
    data = study.X, study.y
    assert notes(av.select, *data, seed=3, n_jobs=1, C=None, size=None) == []
    assert notes(av.select, *data, probability=True, coverage=0.8) == []
    assert notes(av.compare, *data, ["testing", "cv"], C=3, folds=3) == []
    assert notes(av.posterior, *data, coverage=0.8, grid="glmnet") == []
    assert notes(av.report, *data, tmp_path / "r.html", holdout=2, repeats=1, folds=3, theta=1, coverage=0.8) == []
    assert "holdout" in notes(av.evaluate, *data, "bic", holdout=2, folds=3)[0]


def test_commands_and_estimators_speak_only_of_what_was_given(study, cli, tmp_path):
    assert notes(av.LogisticLassoAV("bic").fit, study.X, study.y) == []
    assert notes(av.LogisticLassoAV("bic", C=2.0).fit, study.X, study.y)[0].startswith("C ")
    study.X.join(study.y).to_csv(tmp_path / "d.csv")
    command = "select", tmp_path / "d.csv", "--target", "class"
    assert "changes nothing" not in cli(*command).err
    assert "--rule" in cli(*command, "--rule", "1se").err


@pytest.mark.parametrize(
    ("labels", "noted"),
    [
        (("case", "control"), True),
        (("Primary Tumor", "Solid Tissue Normal"), True),
        (("AD", "HealthyControl"), True),
        (("KO", "WT"), True),
        (("cancer", "non-tumour"), True),
        (("infected", "negative"), True),
        (("treated", "untreated"), True),
        (("Diabetic", "Non-diabetic"), True),
        (("healthy", "not healthy"), False),
        (("control", "patient"), False),
        (("healthy", "normal"), False),
        (("luminal", "triple negative"), False),
        (("A", "abnormal"), False),
        (("basal", "normal-like"), False),
        ((0, 1), False),
    ],
)
def test_a_positive_class_that_is_plainly_the_control(study, labels, noted):
    y = np.array(labels)[(study.y == "AML").astype(int)]
    said = notes(av.fit_path, study.X, y, [0.1])
    assert len(said) == noted
    assert all(f"positive={labels[0]!r}" in note for note in said)
    assert av.select(study.X, y, "baseline", positive=labels[1]).classes[1] == labels[1]
    assert notes(av.fit_path, study.X, y, [0.1], positive=labels[1]) == []


def test_the_control_stays_positive_and_the_order_of_categories_counts(study, cli, tmp_path):
    y = study.y.map({"ALL": "case", "AML": "control"})
    with pytest.warns(av.DataWarning, match="positive='case'"):
        assert av.select(study.X, y).classes.tolist() == ["case", "control"]
    assert notes(av.select, study.X, pd.Categorical(y, ["control", "case"])) == []
    study.X.join(y).to_csv(tmp_path / "d.csv")
    for command in "select", "univariate":
        assert cli(command, tmp_path / "d.csv", "--target", "class").err.count("--positive") == 1
