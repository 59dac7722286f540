"""Settings that were given, but that nothing in the request reads."""

from collections.abc import Collection, Mapping
from typing import Any

from .._base.errors import DataWarning, warn
from .._model.options import SETTINGS, Options
from .._selectors import SELECTORS, Method

# Whatever the method, the result is repeatable and the same on any number of workers, which is all that these ask.
_ALWAYS_MET = ("seed", "n_jobs", "scheduler")


def warn_of_unused(settings: Mapping[str, Any], methods: list[Method], also_used: Collection[str]) -> None:
    """`also_used` names what the task reads itself, apart from the methods."""
    used = {*_ALWAYS_MET, *also_used}
    for method in methods:
        used |= _read_by(method)
    labels = ", ".join(method.label for method in methods)
    subject = f"the method {labels} does" if len(methods) == 1 else f"the methods {labels} do"
    for name in [*(setting.name for setting in Options.declared()), "grid"]:
        if name not in used and settings.get(name) is not None:
            flag = SETTINGS[name].flags[0]
            warn(f"{name} ({flag}) changes nothing here: {subject} not use it. {_hint(name, methods)}", DataWarning)


def _read_by(method: Method) -> set[str]:
    selector = method.selector
    names = set(selector.options) - {method.fixed_option}
    if selector.uses_posterior:
        names.add("coverage")
    if selector.path != "none":
        names.add("grid")
    return names


def _hint(name: str, methods: list[Method]) -> str:
    if any(method.fixed_option == name for method in methods):
        return "The end of the method's name sets it."
    if name == "coverage":
        return "It belongs to probability=True (--probability)."
    if name == "grid":
        return "It belongs to the methods that choose a lambda."
    owners = " and ".join(f'method="{each.name}"' for each in SELECTORS.values() if name in each.options)
    held_out = " The folds of evaluate are set by holdout." if name == "folds" else ""
    return f"It belongs to {owners}.{held_out}"
