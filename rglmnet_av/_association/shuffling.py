"""How large a score x'r would be by chance, if the feature x were shuffled against the residuals r.

That asks nothing of the outcome's distribution. With groups, the score is the sum of two parts that are shuffled
separately: the groups' means, and the samples' deviations from them.
"""

import numpy as np
from scipy import linalg

from .._base.arrays import membership
from .._base.types import Floats, Ints
from .saddlepoint import Shuffled, normal_equivalent

_TAIL = 2.0  # standard deviations, within which the normal distribution serves
_NOTHING = 1e-4  # of an independent entry


class Shuffling:
    """`residual` is orthogonal to the columns of `model`, which span the constant.

    Those columns and `expected`, each residual's variance up to a factor, may tell how large a residual is.
    """

    def __init__(self, residual: Floats, model: Floats, expected: Floats, group: Ints) -> None:
        self._residual, self._basis, self._sizes = residual, linalg.orth(model), np.bincount(group)
        self._sums = membership(group, self._sizes[group] ** -0.5)
        clues = np.column_stack([self._basis, expected / expected.max()])
        of_groups = np.column_stack([self._split(clues)[0] / np.sqrt(self._sizes)[:, None], self._sizes])
        # An entry counts for what the model leaves of it: one less its leverage.
        whole = np.ones(len(self._sizes)), 1 - 1 / self._sizes[group]
        sides = zip(self._split(residual[:, None]), self._split(self._basis), whole, (of_groups, clues), strict=False)
        self._parts = {}
        for side, (r, basis, count, own_clues) in enumerate(sides):
            counts = count - np.square(basis).sum(axis=1)
            if np.sum(r[counts > _NOTHING] ** 2) > 1e-12 * (residual @ residual):
                self._parts[side] = _Part(r[:, 0], counts, own_clues)

    def deviates(self, features: Floats, adjusted: Floats) -> Floats:
        """For each standardised column, the normal deviate with the same tail as its score.

        `adjusted` is the features less what the model explains of them under its own weights. It has the same scores.
        """
        x = features - self._basis @ (self._basis.T @ features)
        score, sides, weighted = self._residual @ x, self._split(x), self._split(adjusted)
        variances = {side: part.variance(sides[side], weighted[side]) for side, part in self._parts.items()}
        if 1 in variances:
            # A group's samples need not be alike, as when some are replicates. The groups' own scores show that.
            scores = self._sums @ (sides[1] * self._parts[1].residual[:, None])
            variances[1] = np.maximum(variances[1], self._sizes @ scores**2)
        # The last term outweighs rounding, which is all that is left of a feature that no shuffle changes.
        total = np.sum([*variances.values()], axis=0) + 1e-14 * (self._residual @ self._residual)
        z = np.abs(score) / np.sqrt(total)
        if (far := np.flatnonzero(z > _TAIL)).size:
            cumulants = [
                part.cumulants(sides[side][:, far] * np.sign(score[far]), (variances[side] / total)[far])
                for side, part in self._parts.items()
            ]
            # A tail never counts as lighter than a normal one, whose variance has the score test's divisor n.
            normal = z[far] * np.sqrt(len(x) / (len(x) - 1))
            z[far] = np.minimum(normal, normal_equivalent(z[far], np.sum(cumulants, axis=0)))
        return np.asarray(z)

    def _split(self, columns: Floats) -> list[Floats]:
        """Between the groups, and within them if any has two samples. The two keep all inner products."""
        if len(self._sizes) == len(columns):
            return [columns]
        between = self._sums @ columns
        return [between, columns - self._sums.T @ between]


class _Part:
    def __init__(self, residual: Floats, counts: Floats, clues: Floats) -> None:
        self.residual, self._free = residual, counts > _NOTHING
        r, root = residual[self._free], np.sqrt(counts[self._free])
        self._shuffled = Shuffled(r, root**2)
        basis = linalg.orth(clues[self._free] * root[:, None], rcond=1e-8)
        # Each entry's variance: the same for all, or as the clues predict it.
        self._common, self._predicted = r @ r / (root @ root), np.zeros(len(residual))
        self._predicted[self._free] = np.maximum(basis @ (basis.T @ (r**2 / root)) / root, 0)

    def variance(self, x: Floats, adjusted: Floats) -> Floats:
        """Of each score. It is raised for a feature that varies most where the residuals are large."""
        return np.asarray(np.maximum(self._common * np.einsum("ij,ij->j", x, x), self._predicted @ adjusted**2))

    def cumulants(self, x: Floats, variance: Floats) -> Floats:
        return self._shuffled.cumulants(x[self._free], variance)
