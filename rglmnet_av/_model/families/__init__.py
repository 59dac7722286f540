"""Kinds of outcome. Whatever fits or judges a model asks its family, and never which family it is."""

from .base import Family
from .binomial import Binomial

__all__ = ["Binomial", "Family"]
