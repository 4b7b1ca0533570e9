"""Priors over the vector of type effects, tau."""

from dataclasses import dataclass

import numpy as np

from pilotrct.model.arrays import Floats
from pilotrct.model.covariance import Covariance


@dataclass(frozen=True, eq=False)
class Normal:
    mean: Floats
    covariance: Covariance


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
class Draws:
    """Equally weighted rows of effects, (K, D)."""

    table: Floats


Prior = Normal | StudentT | Mixture | Draws


def mean_square(prior: Prior) -> Floats:
    """E[tau_d^2] for each type."""
    if isinstance(prior, Draws):
        return np.asarray(np.einsum("kd,kd->d", prior.table, prior.table) / len(prior.table))
    if isinstance(prior, Mixture):
        return np.asarray(prior.weights @ np.array([mean_square(part) for part in prior.components]))
    return prior.mean**2 + prior.covariance.sd**2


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
