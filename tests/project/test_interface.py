"""Editors, type checkers and `help` see every setting, and all that is public is documented."""

import doctest
import inspect
import re
import sys
import typing

import pytest

import rglmnet_av as av
from rglmnet_av._model.families import FAMILIES
from rglmnet_av._model.options import SETTINGS

from ..helpers import ROOT, run

FUNCTIONS = [each for each in (getattr(av, name) for name in av.__all__) if inspect.isfunction(each)]
ESTIMATORS = [av.LogisticLassoAV, av.LassoAV]
FITTING = [
    each
    for each in [*FUNCTIONS, *(kind.__init__ for kind in ESTIMATORS)]
    if "alpha" in inspect.signature(each).parameters
]
METHODS = [
    method
    for kind in (av.Selection, av.Posterior, av.Path, *ESTIMATORS)
    for name, method in inspect.getmembers(kind, inspect.isfunction)
    if not name.startswith("_") and method.__module__.startswith("rglmnet_av") and name in method.__qualname__
]


def named(function):
    return function.__qualname__


def literals(annotation):
    if typing.get_origin(annotation) is typing.Literal:
        return set(typing.get_args(annotation))
    return {value for part in typing.get_args(annotation) for value in literals(part)}


@pytest.mark.parametrize("function", FITTING, ids=named)
def test_type_checkers_see_the_declared_settings(function):
    written = dict(inspect.signature(inspect.unwrap(function)).parameters)
    (keywords,) = typing.get_args(written.pop("settings").annotation)
    types = typing.get_type_hints(keywords)
    assert {*written, *types} == set(inspect.signature(function).parameters)
    for name, annotation in types.items():
        setting = SETTINGS[name.removeprefix("feature_")]
        assert literals(annotation) >= set(setting.parse.get("choices", ()))
        if setting.check:
            for value in literals(annotation):
                setting.check(name, value)
        if setting.default is not None and not literals(annotation):
            assert type(setting.default) in (annotation, *typing.get_args(annotation))


def test_the_declared_families_are_those_that_exist():
    assert set(SETTINGS["family"].parse["choices"]) == set(FAMILIES)


def test_mypy_refuses_a_wrong_name_or_type(tmp_path):
    calls = [
        'av.select(0, 0, family="cox", alpha=0.5, unpenalized=["age"], weights=[1, 2], folds=5)',
        'av.select(0, 0, famly="cox")',
        'av.evaluate(0, 0, alpha="high")',
        "av.fit_path(0, 0, theta=1)",
        'av.LassoAV(family="logistic")',
        'data = av.datasets.load("golub")',
        'chosen: av.Selection = av.select(data, "cv", strata=None)',
        'av.report(data, "report.html", holdout=3)',
        "av.validate(chosen, data, rescale=True)",
        'av.select(X=0, y=0, method="cv").predict(data)',
        "av.LassoAV().fit(data).score(data)",
        'av.select(data, famly="cox")',
        "av.select([[0]])",
        "av.report(data)",
        "size: int = av.select(data)",
    ]
    (tmp_path / "user.py").write_text("\n".join(["import rglmnet_av as av", *calls]))
    done = run(sys.executable, "-m", "mypy", tmp_path / "user.py", cwd=ROOT, check=False)
    refused = {int(line) for line in re.findall(r"user.py:(\d+): error", done.stdout)}
    assert refused == {3, 4, 5, 6, 13, 14, 15, 16}


@pytest.mark.parametrize("function", dict.fromkeys([*FUNCTIONS, *FITTING, *METHODS]), ids=named)
def test_every_parameter_and_result_is_documented(function):
    text, signature = inspect.getdoc(function), inspect.signature(function)
    entries = re.findall(r"(?m)^(\w[\w, ]*?)(?: : .*)?\n    ", text)
    assert set(signature.parameters) - {"self"} <= {name for entry in entries for name in entry.split(", ")}
    assert signature.return_annotation is None or "Returns\n-------" in text


@pytest.mark.parametrize("function", [each for each in FUNCTIONS if ">>>" in each.__doc__], ids=named)
def test_examples_give_what_they_show(function, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(function.__doc__, {"av": av}, named(function), None, None)
    assert doctest.DocTestRunner().run(example).failed == 0
