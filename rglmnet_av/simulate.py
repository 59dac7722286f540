"""The paper's two data generators. Neither forms a p x p covariance."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit

from ._base.checks import check_count, check_number
from ._base.errors import InputError
from ._base.types import Floats, Ints

__all__ = ["SimulatedData", "autoregressive", "equicorrelated"]


@dataclass(frozen=True)
class SimulatedData:
    """Features `X`, labels `y` of 0 and 1, and the true coefficients `beta`."""

    X: Floats
    y: Ints
    beta: Floats

    @property
    def support(self) -> Ints:
        return np.flatnonzero(self.beta)


def equicorrelated(n: int = 200, p: int = 200, s: int = 8, kappa: float = 0.0, seed: Any = 0) -> SimulatedData:
    """Gaussian features with correlation `kappa`; `s` coefficients are +1 or -1."""
    _check_shape(n, p, s)
    check_number("kappa", kappa, least=0, below=1)
    rng = np.random.default_rng(seed)
    X = rng.standard_normal((n, p))
    X *= np.sqrt(1 - kappa)
    X += np.sqrt(kappa) * rng.standard_normal((n, 1))
    return _label(X, rng.choice(np.array([-1.0, 1.0]), s), rng)


def autoregressive(
    n: int = 200, p: int = 200, s: int = 8, mu: float = 2.5, rho: float = 0.9, seed: Any = 0
) -> SimulatedData:
    """Gaussian features with correlation `rho` ** |i - j|; `s` coefficients are drawn from N(`mu`, 1)."""
    _check_shape(n, p, s)
    check_number("mu", mu)
    check_number("rho", rho, above=-1, below=1)
    rng = np.random.default_rng(seed)
    columns = rng.standard_normal((p, n))
    for j in range(1, p):
        columns[j] = rho * columns[j - 1] + np.sqrt(1 - rho**2) * columns[j]
    return _label(columns.T, rng.normal(mu, 1.0, s), rng)


def _check_shape(n: int, p: int, s: int) -> None:
    check_count("n", n, least=1)
    check_count("p", p, least=1)
    check_count("s", s, least=0)
    if s > p:
        raise InputError(f"s={s} true features do not fit in p={p} columns.")


def _label(X: Floats, values: Floats, rng: np.random.Generator) -> SimulatedData:
    beta = np.zeros(X.shape[1])
    beta[rng.choice(len(beta), len(values), replace=False)] = values
    return SimulatedData(X, (rng.random(len(X)) < expit(X @ beta)).astype(np.int64), beta)
