"""Array types. In docstrings, D counts types, n designs and K components or draws."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]


def average_sign(effects: Floats, weights: Floats) -> Floats:
    """The sign of a weighted average, which is 0 where only rounding error is left of it. (..., D) -> (...)."""
    average = effects @ weights
    return np.asarray(np.sign(average) * (np.abs(average) > 1e-14 * (np.abs(effects) @ weights)))


def row_dot(x: Floats, y: Floats) -> Floats:
    """Inner products along the last axis."""
    product: Floats = np.einsum("...i,...i->...", x, y)
    return product
