"""Covariances that stay O(D): a common correlation, or a few shared factors."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pilotrct.model.arrays import Floats, Indices


@dataclass(frozen=True, eq=False)
class Covariance:
    """diag(sd) R diag(sd), where R is a (D, D) matrix or has a common off-diagonal. May be singular."""

    sd: Floats
    correlation: float | Floats

    @property
    def noises(self) -> int:
        """How many standard normals `colour` takes."""
        return len(self.sd)

    def among(self, types: Indices) -> "Covariance":
        """Of these types alone, in this order."""
        given = self.correlation
        return Covariance(self.sd[types], given[types][:, types] if isinstance(given, np.ndarray) else given)

    def scaled(self, factor: float) -> "Covariance":
        return Covariance(factor * self.sd, self.correlation)

    def towards(self, correlation: float) -> "Covariance":
        """With every correlation moved halfway to 0 or to 1."""
        halfway = (self.correlation + correlation) / 2
        if isinstance(halfway, np.ndarray):
            np.fill_diagonal(halfway, 1)
        return Covariance(self.sd, halfway)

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


@dataclass(frozen=True, eq=False)
class Factors:
    """diag(own) + shared'shared, for a few rows of `shared`, (r, D). It does all that a Covariance does."""

    own: Floats
    shared: Floats

    @cached_property
    def sd(self) -> Floats:
        return np.asarray(np.sqrt(self.own + (self.shared**2).sum(axis=0)))

    @property
    def noises(self) -> int:
        return len(self.shared) + len(self.own)

    def among(self, types: Indices) -> "Factors":
        return Factors(self.own[types], self.shared[:, types])

    def scaled(self, factor: float) -> "Factors":
        return Factors(factor**2 * self.own, factor * self.shared)

    def towards(self, correlation: float) -> "Factors":
        own = (self.own + (1 - correlation) * self.sd**2) / 2
        return Factors(own, np.vstack([self.shared, correlation**0.5 * self.sd]) / 2**0.5)

    def apply(self, x: Floats) -> Floats:
        return x * self.own + x @ self.shared.T @ self.shared

    @cached_property
    def matrix(self) -> Floats:
        return np.diag(self.own) + self.shared.T @ self.shared

    def colour(self, z: Floats) -> Floats:
        return np.asarray(z[:, : len(self.shared)] @ self.shared + z[:, len(self.shared) :] * np.sqrt(self.own))


def _without_rounding(eigenvalues: Floats) -> Floats:
    """A square root would blow an eigenvalue of 1e-16 up into a spread of 1e-8, where there is none."""
    return np.where(eigenvalues > 1e-14 * eigenvalues.max(), eigenvalues, 0)
