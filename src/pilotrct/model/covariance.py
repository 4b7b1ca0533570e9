"""A covariance that stays O(D) when the correlation is one number."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pilotrct.model.arrays import Floats, Indices


@dataclass(frozen=True, eq=False)
class Covariance:
    """diag(sd) R diag(sd), where R is a (D, D) matrix or has a common off-diagonal. May be singular."""

    sd: Floats
    correlation: float | Floats

    def apply(self, x: Floats) -> Floats:
        """The product with each row of x, (..., D) -> (..., D)."""
        if isinstance(self.correlation, np.ndarray) or len(self.sd) <= 32:  # where a matrix is quicker
            return x @ self.matrix
        product: Floats = x * ((1 - self.correlation) * self.sd)
        product += self.correlation * (x @ self.sd)[..., None]
        product *= self.sd
        return product

    @cached_property
    def matrix(self) -> Floats:
        dense: Floats = np.outer(self.sd, self.sd) * self.correlation
        np.fill_diagonal(dense, self.sd**2)
        return dense

    def block(self, types: Indices) -> Floats:
        """The matrix among these types alone."""
        common = not isinstance(self.correlation, np.ndarray)
        correlation = self.correlation if common else np.asarray(self.correlation)[types][:, types]
        return Covariance(self.sd[types], correlation).matrix

    def colour(self, z: Floats) -> Floats:
        """Map independent standard normals, (n, D), to centred effects.

        The first coordinates drive the leading principal components of the correlation,
        since that is where a Sobol sequence is most even.
        """
        if isinstance(self.correlation, np.ndarray):
            return z @ self._factor
        count = len(self.sd)
        spread = np.full(count, 1 - self.correlation)
        spread[0] = 1 + (count - 1) * self.correlation
        z = z * np.sqrt(_without_rounding(spread))
        # A Householder reflection that takes the first axis to the diagonal.
        mirror = np.full(count, count**-0.5)
        mirror[0] += 1
        effects: Floats = (np.outer(z @ mirror, mirror / mirror[0]) - z) * self.sd
        return effects

    @cached_property
    def _factor(self) -> Floats:
        spread, axes = np.linalg.eigh(np.asarray(self.correlation))
        factor: Floats = (axes * np.sqrt(_without_rounding(spread))).T[::-1] * self.sd
        return factor


def _without_rounding(eigenvalues: Floats) -> Floats:
    """A square root would blow an eigenvalue of 1e-16 up into a spread of 1e-8, where there is none."""
    return np.where(eigenvalues > 1e-14 * eigenvalues.max(), eigenvalues, 0)
