"""Kinds of outcome. Whatever fits or judges a model asks its family, and never which family it is."""

from .base import CloseLook, Family, Prior
from .binomial import Binomial
from .cox import Cox
from .gaussian import Gaussian
from .poisson import Poisson

FAMILIES: dict[str, type[Family]] = {family.name: family for family in (Binomial, Gaussian, Poisson, Cox)}

__all__ = ["FAMILIES", "Binomial", "CloseLook", "Family", "Gaussian", "Prior"]
