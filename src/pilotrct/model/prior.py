"""Priors over the vector of type effects, tau."""

from dataclasses import dataclass

import numpy as np

from pilotrct.model.arrays import Floats
from pilotrct.model.covariance import Covariance, Factors


@dataclass(frozen=True, eq=False)
class Normal:
    mean: Floats
    covariance: Covariance | Factors


@dataclass(frozen=True, eq=False)
class StudentT:
    """`covariance` is the covariance itself, not the scale matrix, so df exceeds 2."""

    mean: Floats
    covariance: Covariance
    df: float


@dataclass(frozen=True, eq=False)
class Mixture:
    weights: Floats
    components: tuple[Normal, ...]


@dataclass(frozen=True, eq=False)
class Hierarchy(Mixture):
    """A mixture of like normals, the nodes of a quadrature. `coarse` is the same prior from only a few nodes."""

    coarse: "Hierarchy | None" = None


@dataclass(frozen=True, eq=False)
class Draws:
    """Equally weighted rows of effects, (K, D)."""

    table: Floats

    def thinned(self, count: int) -> "Draws":
        """The same few rows every time."""
        return Draws(self.table[np.random.default_rng(0).choice(len(self.table), count, replace=False)])


Prior = Normal | StudentT | Mixture | Draws


def marginals(prior: Prior) -> tuple[Floats, Floats]:
    """Each type's mean and standard deviation, with no (D, D) matrix."""
    if isinstance(prior, Draws):
        return prior.table.mean(axis=0), prior.table.std(axis=0)
    if isinstance(prior, Mixture):
        means, sds = np.array([marginals(part) for part in prior.components]).transpose(1, 0, 2)
        mean = prior.weights @ means
        return mean, np.sqrt(prior.weights @ (sds**2 + (means - mean) ** 2))
    return prior.mean, prior.covariance.sd


def mean_and_covariance(prior: Prior) -> tuple[Floats, Floats]:
    """The first two moments, (D,) and dense (D, D)."""
    if isinstance(prior, Draws):
        mean = prior.table.mean(axis=0)
        centred = prior.table - mean
        return mean, centred.T @ centred / len(centred)
    if isinstance(prior, Mixture):
        means = np.array([part.mean for part in prior.components])
        mean = prior.weights @ means
        within = np.tensordot(prior.weights, [part.covariance.matrix for part in prior.components], 1)
        return mean, within + (means - mean).T * prior.weights @ (means - mean)
    return prior.mean, prior.covariance.matrix
