"""A Dataset in place of X and y. Every public function and method that takes samples has one of these decorators."""

import functools
import inspect
import textwrap
from collections.abc import Callable, Collection, Mapping
from typing import Any, Concatenate, ParamSpec, Protocol, TypeVar, cast, overload, runtime_checkable

import numpy as np
import pandas as pd

from .._base.errors import InputError

P = ParamSpec("P")
R = TypeVar("R", covariant=True)
F = TypeVar("F", bound=Callable[..., Any])

# These change an analysis, so a function of X and y that cannot take one refuses the Dataset.
_ROLES = ("weights", "offset", "groups", "strata")
# These only label a result, and go to the functions that show them.
_LABELS = ("symbols", "name", "notes")
_SCIKIT_LEARN_NAMES = {"weights": "sample_weight"}


@runtime_checkable
class DatasetLike(Protocol):
    """What tells a Dataset from a table. The class itself is in a layer above the results, which take one too."""

    @property
    def X(self) -> Any: ...
    @property
    def y(self) -> Any: ...
    @property
    def notes(self) -> Any: ...
    @property
    def symbols(self) -> Any: ...


class DataFunction(Protocol[P, R]):
    """A function of X and y, as type checkers see it."""

    @overload
    def __call__(self, X: DatasetLike, *args: P.args, **kwargs: P.kwargs) -> R: ...
    @overload
    def __call__(self, X: Any, y: Any, *args: P.args, **kwargs: P.kwargs) -> R: ...


class ModelFunction(Protocol[P, R]):
    """A function of a model, X and y, as type checkers see it."""

    @overload
    def __call__(self, model: Any, X: DatasetLike, *args: P.args, **kwargs: P.kwargs) -> R: ...
    @overload
    def __call__(self, model: Any, X: Any, y: Any, *args: P.args, **kwargs: P.kwargs) -> R: ...


def takes_dataset(function: Callable[Concatenate[Any, Any, P], R]) -> DataFunction[P, R]:
    """For `function(X, y, ...)`. The arguments after a Dataset are those that follow y."""
    return cast(DataFunction[P, R], _unpacking(function))


def takes_model_and_dataset(function: Callable[Concatenate[Any, Any, Any, P], R]) -> ModelFunction[P, R]:
    """The same for `function(model, X, y, ...)`."""
    return cast(ModelFunction[P, R], _unpacking(function))


def method_takes_dataset(unaffected_by: Collection[str] = ()) -> Callable[[F], F]:
    """For a method of X, or of X and `y=None`. `unaffected_by` names the roles that cannot change its result."""

    def decorate(method: F) -> F:
        return cast(F, _unpacking(method, unaffected_by))

    return decorate


def _unpacking(function: Callable[..., Any], unaffected_by: Collection[str] = ()) -> Callable[..., Any]:
    signature = inspect.signature(function)
    parameters = signature.parameters
    position = list(parameters).index("X")
    without_y = signature.replace(parameters=[item for item in parameters.values() if item.name != "y"])
    has_outcome = "y" in parameters
    carried = _carried(parameters)
    # A prediction is of one sample, so its weight, group and stratum do not enter.
    refused = [role for role in _ROLES if has_outcome and role not in carried and role not in unaffected_by]
    # scikit-learn's tools always pass y second, so a method whose y is optional keeps that place for it.
    shifts = has_outcome and parameters["y"].default is inspect.Parameter.empty
    following = [name for name, item in without_y.parameters.items() if item.kind == item.POSITIONAL_OR_KEYWORD]
    next_name = following[position + 1] if shifts and len(following) > position + 1 else None

    @functools.wraps(function)
    def wrapper(*arguments: Any, **keywords: Any) -> Any:
        data = arguments[position] if len(arguments) > position else keywords.get("X")
        if isinstance(data, pd.DataFrame) or not isinstance(data, DatasetLike):
            return function(*arguments, **keywords)
        if has_outcome:
            rest = _without_y(data, arguments[position + 1 :], keywords.pop("y", None), next_name)
            arguments = (*arguments[: position + 1], *rest)
        _check(data, function.__qualname__, has_outcome, refused)
        given = without_y.bind_partial(*arguments).arguments
        given.pop("X", None)
        keywords.pop("X", None)
        unpacked = {"X": data.X}
        if has_outcome:
            unpacked["y"] = data.y
        for field, name in carried.items():
            if name not in given and name not in keywords and getattr(data, field) is not None:
                unpacked[name] = getattr(data, field)
        return function(**unpacked, **given, **keywords)

    wrapper.__doc__ = _documented(function, has_outcome, carried)
    return wrapper


def _carried(parameters: Collection[str]) -> dict[str, str]:
    """The fields of a Dataset that one of the `parameters` takes, with that parameter's name."""
    carried = {}
    for field in (*_ROLES, *_LABELS):
        for name in (field, _SCIKIT_LEARN_NAMES.get(field)):
            if name is not None and name in parameters:
                carried[field] = name
    return carried


def _without_y(data: DatasetLike, rest: tuple[Any, ...], y: Any, next_name: str | None) -> tuple[Any, ...]:
    """The positional arguments after a Dataset, of which the first may be the parameter `next_name`, but no y."""
    message = "A Dataset holds its own outcome, so give no y beside it. For another outcome, pass data.X and that y."
    if y is not None:
        raise InputError(message)
    if not rest or rest[0] is None:  # None may keep the place of y
        return rest[1:]
    if next_name is None:
        raise InputError(f"{message} Give any other argument by name.")
    if _looks_like_y(rest[0], len(data.X)):
        raise InputError(f"{message} If the argument after the Dataset is {next_name}, write {next_name}=.")
    return rest


def _looks_like_y(value: Any, samples: int) -> bool:
    if isinstance(value, pd.Series | pd.DataFrame):
        return True
    return bool(np.asarray(value, dtype=object).shape[:1] == (samples,))


def _check(data: DatasetLike, caller: str, needs_outcome: bool, refused: list[str]) -> None:
    if needs_outcome and data.y is None:
        raise InputError(f"This Dataset has no outcome, which {caller} needs. Name its column as read_data's target.")
    for role in refused:
        if getattr(data, role) is not None:
            raise InputError(
                f"This Dataset has {role}, which {caller} cannot use. Use select or validate, which take {role}. To do "
                "without, pass data.X and data.y."
            )


def _documented(function: Callable[..., Any], has_outcome: bool, carried: Mapping[str, str]) -> str:
    """Its docstring, with a paragraph on Datasets before the parameters."""
    replaced = "X and y" if has_outcome else "X"
    paragraph = textwrap.fill(
        f"A `Dataset` may be given in place of {replaced}. These come along with it, unless they are given, even as "
        f"None: {', '.join(carried.values())}.",
        100,
    )
    heading = "Parameters\n----------\n"
    return (inspect.getdoc(function) or "").replace(heading, f"{paragraph}\n\n{heading}", 1)
