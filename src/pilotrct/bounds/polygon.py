"""Convex polygons, as their vertices in order, (n, 2)."""

import numpy as np

from pilotrct.model.arrays import Floats, row_dot


def box_around(points: Floats) -> Floats:
    (left, bottom), (right, top) = points.min(axis=0), points.max(axis=0)
    return np.array([[left, bottom], [right, bottom], [right, top], [left, top]])


def clipped(polygon: Floats, direction: Floats, height: float) -> Floats:
    """The part where direction'x <= height."""
    over = polygon @ direction - height
    following, next_over = np.roll(polygon, -1, axis=0), np.roll(over, -1)
    crosses = over * next_over < 0
    part = over / np.where(crosses, over - next_over, 1)
    candidates = np.stack([polygon, polygon + part[:, None] * (following - polygon)], axis=1)
    return np.asarray(candidates[np.column_stack([over <= 0, crosses])])


def offset_from(points: Floats, target: Floats) -> Floats:
    """To a target outside the points' convex hull, from the nearest point of that hull."""
    spans, offsets = points[None] - points[:, None], (target - points)[:, None]
    part = np.clip(row_dot(offsets, spans) / np.maximum(row_dot(spans, spans), 1e-300), 0, 1)
    rest = (offsets - part[..., None] * spans).reshape(-1, 2)
    return np.asarray(rest[row_dot(rest, rest).argmin()])
