"""Several samples from each patient, named with `groups`, count for no more than they are worth."""

import numpy as np
import pytest

import rglmnet_av as av
from rglmnet_av._model.folds import shuffles
from rglmnet_av._selectors.permutation import shuffled_lambda_max
from rglmnet_av._tasks.inputs import check_inputs

from ..helpers import draw, matched, outcome, replicated, several

pytestmark = pytest.mark.filterwarnings("ignore::rglmnet_av.SelectionWarning", "ignore::rglmnet_av.DataWarning")


def problem_of(X, y, **settings):
    return check_inputs(X, y, **settings).problem


@pytest.mark.parametrize("family", ["binomial", "gaussian", "poisson", "cox", "multinomial"])
def test_exact_copies_give_the_lists_and_the_warnings_of_one_sample_a_patient(family):
    X, y = several(50, 200)
    y = y if family == "multinomial" else outcome(family, X, [1, -1])
    patient = np.repeat(np.arange(50), 3)
    assert problem_of(X[patient], y[patient], family=family, groups=patient).design_effect == pytest.approx(3)
    methods = ["testing", "aic", "bic", "ebic", "gic"]
    if family not in ("binomial", "multinomial"):  # for classes, refit only approximates a sample of a third's weight
        methods.append("refit")
    for method in methods:
        once = av.select(X, y, method, family=family)
        copied = av.select(X[patient], y[patient], method, family=family, groups=patient)
        assert copied.features == once.features, method
        assert [found.kind for found in copied.diagnostics] == [found.kind for found in once.diagnostics], method


def test_exact_copies_give_the_probabilities_and_the_errors_of_one_sample_a_patient():
    X, y = draw(60, 30, [2, -1])
    patient = np.repeat(np.arange(60), 4)
    once, copied = av.select(X, y, "fdr"), av.select(X[patient], y[patient], "fdr", groups=patient)
    np.testing.assert_allclose(copied.posterior.probability, once.posterior.probability, atol=0.1)
    np.testing.assert_allclose(copied.coef_se, once.coef_se, rtol=1e-4)
    assert any("count as 60 independent" in said for said in copied.warnings)


@pytest.mark.parametrize("family", ["gaussian", "cox"])
def test_the_default_lists_little_noise_among_near_copies(family):
    sizes = []
    for seed in range(5):
        X, patient = replicated(40, 4, 300, 0.9, np.random.default_rng(seed))
        y = outcome(family, np.zeros((40, 1)), [0], seed)[patient]
        sizes.append([len(av.select(X, y, family=family, groups=groups).features) for groups in (patient, None)])
    named, unnamed = np.mean(sizes, axis=0)
    assert named <= 1 < 4 < unnamed


def test_groups_whose_samples_are_not_alike_cost_nothing():
    X, y = draw(90, 300, [2, -2])
    assert problem_of(X, y, groups=np.arange(90) // 3).design_effect < 1.05
    X, y, pair = matched(40, 2, 300, [2], np.random.default_rng(0), between=2)
    X[:, :150] += 3 * y[:, None]  # as between a tumour and its normal tissue
    assert problem_of(X, y, groups=pair).design_effect == 1
    assert problem_of(X, y, groups=pair, strata=pair).design_effect == 1


def test_a_real_effect_is_no_likeness_where_sites_differ_in_their_mix_of_classes():
    rng, site = np.random.default_rng(0), np.arange(400) // 20
    y = rng.random(400) < np.where(site % 2, 0.95, 0.5)
    X = rng.standard_normal((400, 200)) + 3 * y[:, None]
    assert problem_of(X, y, groups=site).design_effect < 1.1
    assert "alike" not in av.select(X, y, "ebic", groups=site).describe()
    assert "are alike" in av.select(X + rng.standard_normal((20, 200))[site], y, "ebic", groups=site).describe()


def test_a_few_features_that_are_constant_within_patients_are_named():
    rng, patient = np.random.default_rng(1), np.repeat(np.arange(40), 6)
    X, y = rng.standard_normal((240, 300)), (np.arange(40) % 2)[patient]
    X[:, :12] = rng.standard_normal((40, 12))[patient]
    X[:, 20] += y
    chosen = av.select(X, y, "refit", groups=patient)
    (found,) = [found for found in chosen.diagnostics if found.kind == "dependent samples"]
    assert chosen.support[0] < 12
    assert 20 in chosen.support
    assert (repr(chosen.features[0]) in found.finding, "'x20'" in found.finding) == (True, False)


def test_such_a_feature_is_not_doubted_if_it_is_clear_beside_the_others():
    rng, patient = np.random.default_rng(1), np.repeat(np.arange(60), 4)
    X = np.c_[rng.standard_normal((60, 2))[patient], rng.standard_normal((240, 50))]
    y = X[:, 0] + 0.3 * X[:, 1] + 0.1 * rng.standard_normal(240)
    chosen = av.select(X, y, "refit", family="gaussian", groups=patient)
    assert (chosen.features, chosen.warnings) == (["x0", "x1"], [])


def test_such_features_are_still_named_when_a_strong_one_hides_how_alike_the_outcomes_are():
    listed = named = 0
    for seed in range(5):
        rng, animal = np.random.default_rng(seed), np.repeat(np.arange(50), 12)
        X = np.c_[np.tile(np.arange(12), 50), rng.standard_normal((50, 10))[animal], rng.standard_normal((600, 100))]
        y = X[:, 0] + 1.5 * rng.standard_normal(50)[animal] + 0.5 * rng.standard_normal(600)
        chosen = av.select(X, y, "refit", family="gaussian", groups=animal)
        said = " ".join(found.finding for found in chosen.diagnostics if found.kind == "dependent samples")
        false = [f"'x{j}'" for j in chosen.support if 1 <= j <= 10]
        listed += len(false)
        named += sum(name in said for name in false)
    assert named > 0.6 * listed > 5


def test_the_outcomes_unit_does_not_change_the_design_effect():
    X, patient = replicated(30, 4, 5, 0.6, np.random.default_rng(0))
    y = outcome("gaussian", X[::4], [1])[patient] + X[:, 0]
    effects = [problem_of(X, y * unit, family="gaussian", groups=patient).design_effect for unit in (1, 1e-9, 1e9)]
    assert effects[0] > 1.5
    np.testing.assert_allclose(effects, effects[0])


def test_shuffles_keep_a_group_whole_and_in_its_stratum():
    patient = np.repeat(np.arange(60), np.arange(60) % 3 + 1)
    X, y, centre = draw(len(patient), 5)[0], outcome("cox", np.zeros((60, 1)), [0])[patient], patient // 20
    orders = shuffles(problem_of(X, y, family="cox", groups=patient, strata=centre).samples, 0)
    first_of_patient = np.unique(patient, return_index=True)[1][patient]
    assert (centre[orders] == centre[:, None]).all()
    assert (patient[orders] == patient[orders][first_of_patient]).all()
    assert np.mean(patient[orders] != patient[:, None]) > 0.9


@pytest.mark.parametrize("design", ["centres", "specimens", "patients", "a pair for each copy"])
def test_copies_in_strata_leave_the_shuffled_lambda_as_it_was(design):
    rng, sample = np.random.default_rng(0), np.repeat(np.arange(80), 6)
    X, y, strata = matched(40, 2, 300, [], rng, between=2)
    settings = {}
    if design == "centres":
        strata, settings = np.arange(80) % 2, {"family": "cox"}
        X, y = rng.standard_normal((80, 300)) + 3 * strata[:, None], outcome("cox", X, [0])
    groups = sample if design in ("centres", "specimens") else strata[sample]
    copied_strata = strata[sample] + 100 * (np.arange(480) % 6) * (design == "a pair for each copy")
    once = problem_of(X, y, strata=strata, **settings)
    copied = problem_of(X[sample], y[sample], strata=copied_strata, groups=groups, **settings)
    assert copied.design_effect == pytest.approx(6)
    assert copied.samples.count == once.samples.count
    ratio = np.median(shuffled_lambda_max(copied, 0)) / np.median(shuffled_lambda_max(once, 0))
    assert 0.9 < ratio < 1.1


@pytest.mark.parametrize("family", ["binomial", "gaussian", "cox", "multinomial"])
def test_equals_the_plain_r_twin(family):
    X, patient = replicated(40, 3, 25, 0.7, np.random.default_rng(0))
    y = several(40, 3)[1] if family == "multinomial" else outcome(family, X[::3], [1, -1])
    methods = ["testing", "bic", "gic", *([] if family == "multinomial" else ["refit"])]
    table = av.crosscheck(X, y[patient], methods, family=family, groups=patient, unpenalized=[7])
    assert table["agree"].all(), table.to_string()
