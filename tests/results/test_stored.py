"""Pickles of released formats still open. The samples in tests/stored/ are never regenerated."""

import base64
import pickle
import warnings

import numpy as np
import pytest
from sklearn.base import clone

import rglmnet_av as av

from ..helpers import ROOT, python

STORED = ROOT / "tests/stored"


def stored(name):
    return pickle.loads(base64.b64decode((STORED / f"{name}-format-1.b64").read_text()))


def test_selection(study):
    old, fresh = stored("selection"), av.select(study.X, study.y, "bic", grid=[0.3, 0.1])
    assert old.describe().splitlines()[:-1] == fresh.describe().splitlines()[:-1]
    np.testing.assert_allclose(old.predict_proba(study.X), fresh.predict_proba(study.X), atol=1e-6)
    assert old.plot(kind="path").texts


@pytest.mark.parametrize("sample", ["selection-with-ranges", "model-version-1.json"])
def test_a_model_that_knows_only_ranges_still_warns(study, sample, tmp_path):
    old = av.load(STORED / sample) if sample.endswith("json") else stored(sample)
    old.save(tmp_path / "again.json")
    X, site = study.X, {"site": list("abc") * 20}
    for model in (old, av.load(tmp_path / "again.json")):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert np.mean(model.predict(X.assign(**site)) == study.y) > 0.9
        for new, message in [
            (X * np.log10(2), "far outside"),
            (X.mean() + (X - X.mean()) / 5, "spread otherwise"),
            (X.assign(g0=np.nan), "No new sample has a value for 'g0'"),
        ]:
            with pytest.warns(av.DataWarning, match=message):
                model.predict(new.assign(**site))


def test_path(study):
    old, fresh = stored("path"), av.fit_path(study.X, study.y, [0.3, 0.1])
    assert repr(old) == repr(fresh)
    np.testing.assert_allclose(old.coef.toarray(), fresh.coef.toarray(), atol=1e-6)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
def test_estimator(study):
    old = stored("estimator")
    assert old.get_params() == av.LogisticLassoAV("bic", grid=[0.3, 0.1]).get_params()
    refitted = clone(old).fit(study.X, study.y)
    np.testing.assert_allclose(old.predict_proba(study.X), refitted.predict_proba(study.X), atol=1e-6)
    np.testing.assert_array_equal(old.transform(study.X), study.X[["g0", "g1"]])


def test_dataset():
    old = stored("dataset")
    assert isinstance(old, av.Dataset)
    assert old.X.to_dict("list") == {"a": [1.5, 2.5, 0.5, 4], "b": [2, 3.5, 1, 0.25]}
    assert old.y.to_dict() == {"P1": "ALL", "P2": "ALL", "P3": "AML", "P4": "AML"}
    assert "4 samples x 2 features" in repr(old)


def test_selection_with_its_posterior(study):
    old, fresh = stored("selection-with-posterior"), av.select(study.X, study.y, "fdr", grid=[0.3, 0.1])
    assert (old.features, old.refitted, old.diagnostics) == (fresh.features, True, ())
    np.testing.assert_allclose(old.to_frame()["probability"], fresh.to_frame()["probability"], atol=0.05)
    np.testing.assert_allclose(old.predict_proba(study.X), fresh.predict_proba(study.X), atol=1e-6)
    assert all("credible set" in repr(each) and each.plot().get_yticklabels() for each in (old, old.posterior))
    assert (old.posterior.associated, "association_q" in old.to_frame()) == (None, False)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
def test_regressor(study):
    old, X = stored("regressor"), study.X.drop(columns="g0")
    assert old.get_params() == av.LassoAV("bic", grid=[0.3, 0.1]).get_params()
    np.testing.assert_allclose(old.predict(X), clone(old).fit(X, study.X["g0"]).predict(X), atol=1e-6)


def test_simulated_data():
    np.testing.assert_array_equal(stored("simulated").X, av.simulate.equicorrelated(6, 3, 1).X)


@pytest.mark.parametrize("sample", ["theory", "theory-in-study"])
def test_theory(sample):
    data = av.simulate.equicorrelated(n=200, p=5, s=2)
    assert repr(stored(sample)) == repr(av.theory(data.X, data.beta))


@pytest.mark.parametrize(
    ("name", "kind"),
    [("estimator", "LogisticLassoAV"), ("dataset", "Dataset"), ("theory", "Theory"), ("theory-in-study", "Theory")],
)
def test_opens_before_the_package_is_imported(name, kind):
    done = python(f"""
        import base64, pickle
        print(type(pickle.loads(base64.b64decode(open("{STORED}/{name}-format-1.b64").read()))).__name__)
    """)
    assert done.stdout.strip() == kind


@pytest.mark.parametrize("version", [1, 2])
def test_model_file(study, version):
    # select(X, y, "bic", transform="log2", impute="median", unpenalized="site"), as that version saved it.
    X = study.X.assign(site=list("abc") * 20)
    old, fresh = (
        av.load(STORED / f"model-version-{version}.json"),
        av.select(X, study.y, "bic", transform="log2", impute="median", unpenalized="site"),
    )
    X.iloc[0, 0] = np.nan
    np.testing.assert_allclose(old.predict_proba(X), fresh.predict_proba(X), atol=1e-6)


@pytest.mark.parametrize("sample", ["selection-of-several-classes", "model-version-2-several-classes.json"])
def test_a_model_of_several_classes(study, sample):
    y = study.y.mask(study.X["g2"] > 8.5, "CLL")
    old = av.load(STORED / sample) if sample.endswith("json") else stored(sample)
    fresh = av.select(study.X, y, "aic", grid=[0.3, 0.1], family="multinomial")
    assert old.describe().splitlines()[:-1] == fresh.describe().splitlines()[:-1]
    np.testing.assert_allclose(old.predict_proba(study.X), fresh.predict_proba(study.X), atol=1e-6)


@pytest.mark.parametrize("sample", ["selection-with-tmm", "model-version-3.json"])
def test_a_model_with_a_tmm_reference(study, sample):
    X = np.round(2**study.X)
    old = av.load(STORED / sample) if sample.endswith("json") else stored(sample)
    fresh = av.select(X, study.y, "aic", grid=[0.3, 0.1], transform="tmm")
    assert old.features == fresh.features != []
    np.testing.assert_allclose(old.predict_proba(X), fresh.predict_proba(X), atol=1e-6)
