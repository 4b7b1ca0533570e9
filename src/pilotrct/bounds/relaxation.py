"""The budget and the limits, as the branch and bound sees them: in loadings, one simplex at a time.

A sample is s = a (u'a), so each constraint compares a geometric mean
sqrt((p'a)(u'a)) with a constant: p is the costs for the budget, and a unit vector for a limit.
The mean is concave. Its interpolation between vertices lies below it, which relaxes the budget
and the caps; its tangent plane lies above it, which relaxes the minimums.
"""

import numpy as np

from pilotrct.model.arrays import Flags, Floats
from pilotrct.model.scenario import SLACK
from pilotrct.objective.exact import Exact


class Relaxation:
    """`corners`, (D + 1, D), span a simplex that holds every feasible loading."""

    def __init__(self, exact: Exact, budget: float, counts: Floats) -> None:
        scenario = exact.scenario
        cost, unit = scenario.cost, np.eye(len(counts))
        budget = min(budget, float(cost @ scenario.maximum))
        reach = np.sqrt(budget / (cost * scenario.variance)) * (scenario.maximum > 0)
        self.corners = np.vstack([0 * cost, np.diag(reach)])
        capped, floored = scenario.maximum * cost < budget, scenario.minimum > 0
        self._prices = np.vstack([cost, unit[capped], unit[floored]])
        levels = np.concatenate([[budget], scenario.maximum[capped], scenario.minimum[floored]])
        self._levels, self._variance = np.sqrt(levels), scenario.variance
        self._floors = np.arange(len(levels)) > capped.sum()
        # With equal costs and variances and no limits the simplex is the feasible set, and there is nothing to relax.
        self.count = 0 if len(levels) == 1 and np.ptp(cost / scenario.variance) == 0 else len(levels)

        # Any non-negative multipliers give a bound. Those of the design's first-order conditions
        # make it second-order accurate near the design, where it has to be tight.
        slope = exact.gradient(counts[None])[0]
        free = (counts > scenario.minimum * (1 + 1e-9)) & (counts < scenario.maximum * (1 - 1e-9))
        spent = counts @ cost >= budget * (1 - 1e-9) and free.any()
        rate = max(slope[free] @ counts[free] / (cost[free] @ counts[free]), 0) if spent else 0.0
        net = (slope - rate * cost) * ~free
        per_count = np.concatenate([[rate], np.maximum(net[capped], 0), np.maximum(-net[floored], 0)])
        self._multipliers = per_count * 2 * self._levels

    def feasible(self, loadings: Floats) -> Flags:
        """(n, D) -> (n,)."""
        means = np.sqrt(loadings @ self._prices.T * (loadings @ self._variance)[:, None])
        return np.asarray(np.where(self._floors, means >= self._levels, means <= self._levels).all(axis=1))

    def tighten(self, tops: Floats, vertices: Floats) -> Floats:
        """Bound the feasible part of n simplices, (n, D + 1, D), given their vertices' bounds, (n, D + 1)."""
        priced, total = vertices @ self._prices.T, (vertices @ self._variance)[:, :, None]
        slack = self._levels - np.sqrt(priced * total)
        if self._floors.any():
            part = priced[:, :, self._floors]
            tilt = np.sqrt(total.sum(axis=1, keepdims=True) / np.maximum(part.sum(axis=1, keepdims=True), 1e-100))
            slack[:, :, self._floors] = (part * tilt + total / tilt) / 2 - self._levels[self._floors]
        bounds = np.minimum(tops.max(axis=1), (tops + slack @ self._multipliers).max(axis=1))
        outside = (slack.max(axis=1) < -SLACK * self._levels).any(axis=1)
        return np.where(outside, -np.inf, bounds)
