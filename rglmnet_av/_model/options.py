"""Every setting of a fit, declared once. The functions, the estimator and the command line take them from here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any

from .._base.checks import check_choice, check_count, check_flag, check_jobs, check_number
from .._base.errors import InputError
from .._base.workers import Workers


@dataclass(frozen=True)
class Setting:
    """`check` is None where it takes the data to judge a value. `parse` holds argparse's arguments for `flag`."""

    name: str
    default: Any
    meaning: str
    check: Callable[[str, Any], None] | None
    flags: tuple[str, ...]
    parse: dict[str, Any]


def setting(
    default: Any, meaning: str, check: Callable[[str, Any], None] | None = None, *, flags: str, **parse: Any
) -> Any:
    details = {"meaning": meaning, "check": check, "flags": tuple(flags.split()), "parse": parse}
    return field(default=default, metadata=details)


def choice(default: str | None, others: tuple[str, ...], meaning: str, flags: str) -> Any:
    choices = (default, *others)
    typed = [item for item in choices if item]
    return setting(default, meaning, partial(check_choice, choices=choices), flags=flags, choices=typed)


def _switch(meaning: str, flags: str, help: str) -> Any:
    """True, unless its flag is given."""
    return setting(True, meaning, check_flag, flags=flags, action="store_false", help=help)


_check_share = partial(check_number, above=0, below=1)


def _check_alpha(name: str, value: Any) -> None:
    check_number(name, value, least=0)
    if value > 1:
        raise InputError(f"{name} must be from 0 to 1, not {value!r}.")


def _check_positive(name: str, value: Any) -> None:
    if value is not None:
        check_number(name, value, above=0)


def _check_size(name: str, value: Any) -> None:
    if value is not None:
        check_count(name, value, least=1)


def _check_scheduler(name: str, value: Any) -> None:
    if not (value is None or isinstance(value, str) or hasattr(value, "submit")):
        raise InputError(f"{name} must be a Dask scheduler's address or a distributed.Client, not {value!r}.")


def _check_folds(name: str, value: Any) -> None:
    if not getattr(value, "ndim", 0):  # labels were checked against the samples
        check_count(name, value, least=2)


@dataclass(frozen=True, kw_only=True)
class Group:
    """Settings that are checked as they are made."""

    def __post_init__(self) -> None:
        for setting in self.declared():
            if setting.check:
                setting.check(setting.name, getattr(self, setting.name))

    @classmethod
    def declared(cls) -> list[Setting]:
        return [Setting(item.name, item.default, **item.metadata) for item in fields(cls)]


@dataclass(frozen=True, kw_only=True)
class PathOptions(Group):
    """What decides the problem and its path."""

    family: str = choice(
        "binomial",
        ("multinomial", "gaussian", "poisson", "cox"),
        'the kind of outcome: "binomial" for two classes, "multinomial" for more, "gaussian", "poisson", or "cox" for '
        "survival",
        "--family",
    )
    grid: Any = setting(
        "auto",
        '"auto" (500 lambdas down from the smallest with an empty model), "glmnet" (those that glmnet would choose), '
        '"paper" or, in Python, the lambdas',
        flags="--grid",
        choices=("auto", "glmnet", "paper"),
    )
    intercept: bool = _switch("whether to fit an unpenalised intercept", "--no-intercept", "fit no intercept")
    positive: Any = setting(
        None,
        "the positive class; by default the later in sorted or category order",
        flags="--positive",
        metavar="LABEL",
    )
    unpenalized: Any = setting(
        None,
        "columns that are always in the model, such as age and sex: names or, in Python, positions",
        flags="--unpenalized",
        action="extend",
        nargs="+",
        metavar="NAME",
    )
    alpha: float = setting(
        1.0,
        "the elastic net's share of L1 penalty: 1 is the lasso, 0 ridge",
        _check_alpha,
        flags="--alpha",
        type=float,
        metavar="A",
    )
    penalty_factor: Any = setting(
        None,
        '"adaptive" for the adaptive lasso or, in Python, a factor for each column',
        flags="--penalty-factor",
        choices=("adaptive",),
    )
    penalty: str = choice(
        "lasso",
        ("mcp", "scad"),
        'the penalty: "lasso", or "mcp" or "scad", which spare large coefficients',
        "--penalty",
    )
    gamma: float | None = setting(
        None,
        "the multiple of lambda from which mcp and scad spare a coefficient; by default 3 and 3.7",
        _check_positive,
        flags="--gamma",
        type=float,
        metavar="G",
    )
    # On the command line these three name columns of the file, so the reader declares their flags.
    weights: Any = setting(None, 'one weight per sample, or "balanced" to give every class the same total', flags="")
    offset: Any = setting(None, "one number per sample that is added to the linear predictor", flags="")
    groups: Any = setting(
        None,
        "one label per sample; samples that share one stay together in every split, and count for less if alike",
        flags="",
    )
    strata: Any = setting(
        None,
        "one label per sample: matched sets of two classes or, for cox, parts with a baseline hazard each",
        flags="",
    )
    transform: str | None = choice(
        None,
        ("log2", "logcpm", "tmm"),
        'of the features: "log2" is log2(x + 1), "logcpm" edgeR\'s log counts per million, and "tmm", the best for '
        "read counts, the same with TMM factors",
        "--transform",
    )
    impute: str | None = choice(
        None,
        ("median", "minimum"),
        'fill a feature\'s gaps with its training "median" or, for values below a detection limit, its "minimum"',
        "--impute",
    )
    screen: bool = _switch(
        "False hands glmnet every column in one plain call", "--no-screen", "give glmnet every column in one plain call"
    )


@dataclass(frozen=True, kw_only=True)
class Options(Group):
    """What a selector may ask about. Each uses only some of them."""

    C: float | None = setting(
        None, "the testing method's constant; by default 6 for classes", _check_positive, flags="--C -C", type=float
    )
    theta: float = setting(
        0.5, "the EBIC's weight on log p", partial(check_number, least=0), flags="--theta", type=float
    )
    folds: Any = setting(
        10,
        "CV's folds: a count or, in Python, one label per sample",
        _check_folds,
        flags="--folds",
        type=int,
        metavar="K",
    )
    rule: str = choice("min", ("1se",), 'CV\'s choice: "min" or "1se", as lambda.min and lambda.1se', "--rule")
    stratify: bool = _switch(
        "whether drawn folds keep the class proportions", "--no-stratify", "draw CV's folds without regard to class"
    )
    fdr: float = setting(
        0.1, "the false discovery rate of method fdr", _check_share, flags="--fdr", type=float, metavar="Q"
    )
    size: int | None = setting(
        None,
        "the number of features of method panel; by default as few as predict about as well as all",
        _check_size,
        flags="--size",
        type=int,
        metavar="K",
    )
    coverage: float = setting(
        0.9,
        "the least probability that a credible set holds a true feature",
        _check_share,
        flags="--coverage",
        type=float,
    )
    seed: int = setting(
        0, "fixes folds, shuffles, subsamples and the sampler", partial(check_count, least=0), flags="--seed", type=int
    )
    n_jobs: int | None = setting(
        1, "worker processes; -1 uses every core", check_jobs, flags="--jobs", type=int, metavar="J"
    )
    scheduler: Any = setting(
        None,
        "run folds, subsamples and chains on this Dask cluster",
        _check_scheduler,
        flags="--scheduler",
        metavar="ADDRESS",
    )

    @property
    def workers(self) -> Workers:
        return Workers(self.n_jobs, self.scheduler)


SETTINGS = {setting.name: setting for group in (Options, PathOptions) for setting in group.declared()}
# Those that describe the data, and not the penalised model or how it is chosen.
DATA_SETTINGS = {
    name: SETTINGS[name]
    for name in ("family", "positive", "unpenalized", "weights", "offset", "groups", "strata", "transform", "impute")
}


def changed(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Those that are not at their defaults. A command and an estimator hold every setting, given or not."""

    def is_default(name: str, value: Any) -> bool:
        default = SETTINGS[name].default
        return type(value) is type(default) and bool(value == default)

    return {name: value for name, value in settings.items() if not is_default(name, value)}
