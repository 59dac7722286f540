"""Lets a function take declared settings as if it had listed them."""

import functools
import inspect
from collections.abc import Callable, Iterable
from typing import Any, TypeVar, cast

from .options import Setting

F = TypeVar("F", bound=Callable[..., Any])


def takes(settings: Iterable[Setting]) -> Callable[[F], F]:
    """Replaces `**settings` in the signature, and describes each in the docstring. All of them are then passed."""
    settings = list(settings)

    def decorate(function: F) -> F:
        own = inspect.signature(function)
        parameters = [item for item in own.parameters.values() if item.kind != item.VAR_KEYWORD]
        parameters += [
            inspect.Parameter(setting.name, inspect.Parameter.KEYWORD_ONLY, default=setting.default)
            for setting in settings
            if setting.name not in own.parameters
        ]
        signature = own.replace(parameters=parameters)

        @functools.wraps(function)
        def wrapper(*arguments: Any, **keywords: Any) -> Any:
            try:
                bound = signature.bind(*arguments, **keywords)
            except TypeError as error:
                raise TypeError(f"{function.__qualname__}() {error}") from None
            bound.apply_defaults()
            return function(*bound.args, **bound.kwargs)

        wrapper.__signature__ = signature  # type: ignore[attr-defined]
        lines = [f"{setting.name}: {setting.meaning}." for setting in settings]
        wrapper.__doc__ = "\n".join([inspect.getdoc(function) or "", *lines])
        return cast(F, wrapper)

    return decorate
