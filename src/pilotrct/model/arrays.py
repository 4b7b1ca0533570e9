"""Array types. In docstrings, D counts types, n designs and K components or draws."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]


def row_dot(x: Floats, y: Floats) -> Floats:
    """Inner products along the last axis."""
    product: Floats = np.einsum("...i,...i->...", x, y)
    return product
