"""The prior section of a scenario, checked against its types."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from pilotrct.errors import InputError, warn
from pilotrct.formats import sizes
from pilotrct.formats.numbers import parse
from pilotrct.inputs.draws import read_draws
from pilotrct.inputs.schema import Component, PriorSection
from pilotrct.inputs.types import Types
from pilotrct.model.arrays import Floats
from pilotrct.model.covariance import Covariance
from pilotrct.model.prior import Draws, Mixture, Normal, Prior, StudentT


def build_prior(section: PriorSection, types: Types, source: Path, draws_file: Path | None) -> Prior:
    count = len(types.names)
    if draws_file or section.components:
        if types.has("mean") or types.has("sd"):
            warn(f"{types.source}: the types' mean and sd are not used by a {section.family} prior")
        if draws_file:
            return Draws(read_draws(draws_file, types.names))
        return _mixture(section.components or [], count, f"{source}: prior.components")
    mean, sd = types.column("mean"), types.column("sd")
    covariance = Covariance(sd, correlation(section.correlation, count, f"{source}: prior.correlation"))
    return StudentT(mean, covariance, section.df) if section.df else Normal(mean, covariance)


def correlation(given: Any, count: int, where: str) -> float | Floats:
    if not isinstance(given, list):
        value, lowest = _number(given, where), -1 / max(count - 1, 1)
        if not lowest - 1e-12 <= value <= 1:
            raise InputError(
                f"{where}: no covariance of {count:,} types has a common correlation of {value:g}; "
                f"the valid range is {math.ceil(lowest * 1e6) / 1e6:g} to 1"
            )
        return max(value, lowest)
    if count > sizes.MATRIX_TYPES:
        raise InputError(f"{where}: a matrix is limited to {sizes.MATRIX_TYPES:,} types; give one number")
    if len(given) != count or not all(isinstance(row, list) for row in given):
        raise InputError(f"{where}: must be one number, or {count} rows of {count} numbers")
    matrix = np.array([_vector(row, count, f"{where}, row {i}") for i, row in enumerate(given, 1)])
    faults = {
        "is outside the valid range, -1 to 1": np.abs(matrix) > 1 + 1e-12,
        "is on the diagonal, which must be 1": np.diag(np.abs(np.diag(matrix) - 1) > 1e-9),
        "differs from its mirror image, but the matrix must be symmetric": np.abs(matrix - matrix.T) > 1e-9,
    }
    for cause, wrong in faults.items():
        for i, j in np.argwhere(wrong)[:1]:
            raise InputError(f"{where}, row {i + 1}, column {j + 1}: {matrix[i, j]:g} {cause}")
    matrix = (matrix + matrix.T) / 2
    smallest = np.linalg.eigvalsh(matrix)[0]
    if smallest < -1e-10 * count:
        raise InputError(
            f"{where}: no covariance has these correlations: the matrix is not positive semi-definite "
            f"(its smallest eigenvalue is {smallest:.3g}). The valid range for a factor on every "
            f"off-diagonal entry is 0 to {math.floor(1e4 / (1 - smallest)) / 1e4:g}"
        )
    return matrix


def _mixture(components: list[Component], count: int, where: str) -> Mixture:
    normals, weights = [], []
    for number, part in enumerate(components, 1):
        here = f"{where}[{number}]"
        weights.append(_number(part.weight, f"{here}.weight"))
        mean, sd = _vector(part.mean, count, f"{here}.mean"), _vector(part.sd, count, f"{here}.sd")
        for key, smallest in (("weight", weights[-1]), ("sd", sd.min())):
            if smallest < 0:
                raise InputError(f"{here}.{key}: must not be negative, not {smallest:g}")
        normals.append(Normal(mean, Covariance(sd, correlation(part.correlation, count, f"{here}.correlation"))))
    total = sum(weights)
    ratios = total > 0 and all(weight.is_integer() for weight in weights)
    if not ratios and abs(total - 1) > min(0.005 * len(weights), 0.05) + 1e-12:
        raise InputError(f"{where}: the weights sum to {total:g}, not 1")
    return Mixture(np.array(weights) / total, tuple(normals))


def _vector(given: Any, count: int, where: str) -> Floats:
    """A number for each type, or one for them all."""
    if not isinstance(given, list):
        return np.full(count, _number(given, where))
    if len(given) != count:
        raise InputError(f"{where}: has {len(given)} numbers, but there are {count} types")
    try:
        values = np.array(given, dtype=float)
        if values.ndim == 1 and (np.abs(values) <= 1).all():  # the usual case, and far faster on a matrix
            return values
    except (TypeError, ValueError):
        pass
    return np.array([_number(cell, f"{where}, entry {at}") for at, cell in enumerate(given, 1)])


def _number(given: Any, where: str) -> float:
    try:
        return parse(given).value
    except ValueError as error:
        raise InputError(f"{where}: {error}") from None
