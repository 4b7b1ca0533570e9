"""The standard normal density and the bivariate distribution function, vectorised."""

import math

import numpy as np
from scipy.special import expit, ndtr, owens_t

from pilotrct.model.arrays import Floats

_TAIL = 1e-7
"""Owen's formula is good to about 1e-16 absolutely, so below this it has under nine digits."""


def density(x: Floats | float) -> Floats:
    return np.asarray(np.exp(-0.5 * x * x) / math.sqrt(2 * math.pi))


def tanh_sinh(step: float) -> tuple[Floats, Floats]:
    """Nodes and weights on (0, 1) that crowd towards both ends."""
    t = np.arange(-3.1, 3.1, step)
    stretched = math.pi * np.sinh(t)
    return expit(stretched), step * math.pi * np.cosh(t) * expit(stretched) * expit(-stretched)


def bivariate_cdf(
    h: Floats, k: Floats, r: Floats, q: Floats, weights: Floats | None = None, tails: bool = True
) -> Floats:
    """P(X <= h, Y <= k) for standard normals with correlation r.

    The caller passes q = sqrt(1 - r^2) > 0, which it can form without cancellation. Arguments
    broadcast. The result keeps its relative accuracy in the lower tail, by a slower method, if
    `tails`. If it is to be summed along its last axis with `weights`, that is used only where the sum is small.
    """
    # The formula divides by h and k; at zero, its limit from the right is the answer.
    h, k = np.where(h == 0, 1e-100, h), np.where(k == 0, 1e-100, k)
    p: Floats = 0.5 * (ndtr(h) + ndtr(k) - ((h < 0) != (k < 0)))
    p = np.asarray(p - owens_t(h, (k / h - r) / q) - owens_t(k, (h / k - r) / q))
    tail = (p < _TAIL) & tails
    if weights is not None and tail.any():
        tail &= (p @ weights < _TAIL)[..., None]
    if tail.any():
        points = np.array([np.broadcast_to(x, p.shape)[tail] for x in (h, k, r, q)])
        p[tail] = np.concatenate([_from_below(*points[:, at : at + 64]) for at in range(0, points.shape[1], 64)])
    return p


_NODES, _WEIGHTS = tanh_sinh(1 / 32)


def _from_below(h: Floats, k: Floats, r: Floats, q: Floats) -> Floats:
    """Integrate the density over the correlation from -1 up to r (Plackett): nothing is subtracted."""
    width = np.arctan2(q, -r)
    tan2 = np.tan(np.multiply.outer(width / 2, _NODES)) ** 2
    exponent = ((h + k) ** 2 / 8)[:, None] * (1 + 1 / tan2) + ((h - k) ** 2 / 8)[:, None] * (1 + tan2)
    heights = np.exp(-np.minimum(exponent, 600)) * (exponent < 600)  # underflow is slow
    opposed = np.maximum(ndtr(np.minimum(h, k)) - ndtr(-np.maximum(h, k)), 0)
    return np.asarray(opposed + width / (2 * math.pi) * (heights @ _WEIGHTS))
