"""However a study is laid out, the reader returns the truth, refuses, or warns of the very cause.

`python -m tests.bench.layouts SEED --write FOLDER` writes a failing seed's files, and shows its calls.
"""

import itertools

import numpy as np
import pandas as pd
import pytest

from .judge import MISREAD, READ, WARNED, examine, judge
from .layouts import make_case

pytestmark = pytest.mark.without_r

SEEDS = range(300)
# Rare layouts, such as a heading that is much like a row of data, or IDs that form a grid themselves.
HARD_SEEDS = [5526, 6163, 7332, 7705, 9693, 10897, 14681, 20868, 21341, 22897, 27709, 28078, 29949, 40929]
HARD_SEEDS += [201437, 316593, 410940, 418414]

# Refusing everything would misread nothing. These lie a little under what tests/bench/layouts.py measures.
LEAST_SHARE_READ = 0.35
LEAST_SHARE_READ_OR_WARNED = 0.55
LEAST_SHARE_WITH_A_WAY_OUT = 0.97


def test_no_layout_is_misread_and_most_are_read(tmp_path):
    """One test, so that the cases are read once however the tests are shared among workers."""
    plain = {}
    declared = {}
    for seed in SEEDS:
        plain[seed], second = examine(make_case(seed, tmp_path))
        if second:
            declared[seed] = second

    failures = [f"seed {seed}: {each.detail}" for seed, each in plain.items() if each.failed]
    failures += [f"seed {seed}, with flags: {each.detail}" for seed, each in declared.items() if each.failed]
    assert not failures, "\n".join(failures)

    outcomes = [verdict.outcome for verdict in plain.values()]
    assert np.mean([outcome == READ for outcome in outcomes]) >= LEAST_SHARE_READ
    assert np.mean([outcome in (READ, WARNED) for outcome in outcomes]) >= LEAST_SHARE_READ_OR_WARNED
    assert np.mean([verdict.is_truth for verdict in declared.values()]) >= LEAST_SHARE_WITH_A_WAY_OUT


@pytest.mark.parametrize("seed", HARD_SEEDS)
def test_a_rare_layout_is_not_misread(tmp_path, seed):
    verdicts = filter(None, examine(make_case(seed, tmp_path)))
    assert [verdict.detail for verdict in verdicts if verdict.failed] == []


@pytest.fixture
def truth(tmp_path):
    """The first case that has these blemishes and no other that the judge weighs, with its true X and y."""

    def truth(**blemishes):
        wanted = dict.fromkeys(["kinds", "names", "typo", "missing_code", "replicates"]) | blemishes
        cases = (make_case(seed, tmp_path) for seed in itertools.count())
        case = next(case for case in cases if wanted.items() <= vars(case.traits).items())
        study = case.study
        X = pd.DataFrame(study.kinds[study.kind].mean(axis=0), columns=study.names)
        return case, X, pd.Series(study.labels)

    return truth


def outcome(case, X, y, *said, **flags):
    return judge(case, X, y, said, flags).outcome


def test_the_judge_accepts_the_truth_in_any_order(truth):
    case, X, y = truth()
    assert outcome(case, X.iloc[::-1, ::-1], y[::-1]) == READ


def test_the_judge_catches_a_wrong_label(truth):
    case, X, y = truth()
    y[0] = y[y != y[0]].iloc[0]
    assert outcome(case, X, y, f"The label of {case.study.ids[0]!r} may be wrong.") == MISREAD


def test_the_judge_catches_a_wrong_value(truth):
    case, X, y = truth()
    X.iloc[2, 3] += 0.01
    assert outcome(case, X, y) == MISREAD


def test_the_judge_catches_a_wrong_name_and_a_lost_feature(truth):
    case, X, y = truth()
    assert outcome(case, X.set_axis(X.columns[::-1], axis=1), y) == MISREAD
    assert outcome(case, X.iloc[:, 1:], y) == MISREAD


def test_the_judge_excuses_an_extra_feature_only_if_a_warning_names_it(truth):
    case, X, y = truth(second_id="run number", second_id_in="table")
    X["run_number"] = range(len(X))
    assert outcome(case, X, y) == MISREAD
    assert outcome(case, X, y, "Something may be no feature.") == MISREAD
    assert outcome(case, X, y, "'run_number' may be no feature.") == WARNED


def test_the_judge_excuses_only_the_mistyped_sample(truth):
    case, X, y = truth(typo="sheet")
    mistyped = case.study.mistyped
    other = (mistyped + 1) % len(y)
    warning = f"Left out: {case.study.typo!r}, {case.study.ids[other]!r}."
    assert outcome(case, X.drop(mistyped), y.drop(mistyped), warning) == WARNED
    assert outcome(case, X.drop(mistyped), y.drop(mistyped), "1 sample is left out.") == MISREAD
    assert outcome(case, X.drop(other), y.drop(other), warning) == MISREAD


def test_the_judge_excuses_a_code_only_if_a_warning_names_it(truth):
    case, X, y = truth(missing_code="-999")
    assert outcome(case, X, y) == READ
    assert outcome(case, X.fillna(-999), y, "Some values are far out.") == MISREAD
    assert outcome(case, X.fillna(-999), y, "-999 is far out.") == WARNED


def test_the_judge_never_excuses_mixed_kinds(truth):
    case, X, y = truth(kinds="ending")
    wanted = case.study.kind
    other = next(kind for kind in case.study.kinds if kind != wanted)
    assert outcome(case, X, y, layer=wanted) == READ
    X.iloc[0] = case.study.kinds[other][0, 0]
    assert outcome(case, X, y, f"{wanted!r} and {other!r} are mixed.", layer=wanted) == MISREAD
