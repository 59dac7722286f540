"""All that the rest of the package knows of a selector."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from .._model.options import Options
from .._model.problem import Problem
from .._solver import Context
from .choice import Choice


@dataclass(frozen=True)
class Selector:
    name: str
    choose: Callable[[Context, Options], Choice]
    sentence: str  # for a methods paragraph; it may name settings in braces
    options: tuple[str, ...] = ()  # those that it reads, which its results record
    suffix: tuple[str, Callable[[str], Any]] | None = None  # the option that a label's end sets, and its type
    citation: str | None = None
    path: Literal["none", "head", "whole"] = "whole"  # how much of the path it reads
    refits: bool = False  # whether its coefficients come from a refit, and not from the path
    uses_posterior: bool = False
    has_twin: bool = True  # in r_scripts/selectors.R, for crosscheck
    accepts_ridge: bool = False
    accepts_concave: bool = False  # whether it can read the path of MCP or SCAD
    accepts_classes: bool = True  # whether a feature may have a coefficient for each of several
    objection: Callable[[Problem], str | None] = lambda problem: None  # why it has no sound meaning for a problem
    trusts_likelihood: bool = True  # and so is misled by overdispersion and by replicates
    second_opinion: str | None = (  # the remedy for a doubtful list; None if its list is not to be questioned
        'Try method="refit" or "fdr", and see how sure each feature is with probability=True '
        "(on the command line, --probability)."
    )
