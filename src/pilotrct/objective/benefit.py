"""What a pilot is worth in the budget's units, once the follow-up and adoption have a price.

    benefit = value_per_effect * impact - rollout_cost * P(adopt) - the follow-up's cost * P(pass)
    net benefit = benefit - spent

The three terms are the two-stage impact, two-stage success and single-stage success objectives.
"""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr, ndtri

from pilotrct.model.arrays import Floats
from pilotrct.model.scenario import Objective, Scenario
from pilotrct.objective.exact import Exact

_SCORES = np.array([-4, -2.5, -1.5, -0.8, -0.2, 0.3, 0.8, 1.3, 1.9, 2.6, 3.5, 4.5, 6])
"""Alphas are searched by their normal scores, first at these: from 0.99997 down to 1e-9."""


class Benefit:
    """A surface of the benefit, less the recruits' cost if it is `charged`. Set-up costs are left to the caller."""

    def __init__(self, scenario: Scenario, *, charged: bool = False) -> None:
        assert scenario.stakes
        self.scenario, self._cost = scenario, scenario.cost * charged
        prices = {
            Objective.TWO_STAGE_IMPACT: scenario.stakes.value_per_effect,
            Objective.TWO_STAGE_SUCCESS: -scenario.stakes.rollout_cost,
            Objective.SINGLE_STAGE_SUCCESS: -scenario.follow_up_price,
        }
        self._terms = [
            (price, Exact(replace(scenario, objective=each), tails=False)) for each, price in prices.items() if price
        ]
        self.effort = sum(exact.effort for _, exact in self._terms)

    def value(self, samples: Floats) -> Floats:
        return np.asarray(sum(price * exact.value(samples) for price, exact in self._terms) - samples @ self._cost)

    def gradient(self, samples: Floats) -> Floats:
        return np.asarray(sum(price * exact.gradient(samples) for price, exact in self._terms) - self._cost)

    def single_type_values(self, counts: Floats) -> Floats:
        values = sum(price * exact.single_type_values(counts) for price, exact in self._terms)
        return np.asarray(values - counts * self._cost)

    def parts(self, samples: Floats, alpha: Floats | float) -> Floats:
        """The worth of the impact, and the expected cost of what follows the pilot. (2, n)."""
        worth, *costs = (price * exact.value_at(samples, alpha) for price, exact in self._terms)
        return np.array([worth, -sum(costs, 0 * worth)])

    def net(self, samples: Floats, alpha: Floats | float) -> Floats:
        return np.asarray(np.subtract(*self.parts(samples, alpha)) - self.scenario.spent(samples))

    @property
    def parts_without_pilot(self) -> Floats:
        worth, *costs = (price * exact.no_pilot for price, exact in self._terms)
        return np.array([worth, -sum(costs)])

    def best_alpha(self, samples: Floats, most: float = 1.0) -> tuple[Floats, Floats]:
        """For each sample, the best alpha up to `most`, and the net benefit there."""
        from scipy.optimize.elementwise import find_minimum  # slow to import, and `evaluate` does without

        def loss(score: Floats, row: Floats) -> Floats:
            return -self.net(samples[row.ravel().astype(int)], ndtr(-score.ravel())).reshape(score.shape)

        lowest = max(-float(ndtri(most)), _SCORES[0])
        scores = np.concatenate([[lowest, lowest + 1e-4], _SCORES[lowest + 0.1 < _SCORES]])
        rows = np.arange(len(samples))
        losses = loss(*np.meshgrid(scores, rows))
        at, least = losses.argmin(axis=1), losses.min(axis=1)
        best, inside = scores[at], (at > 0) & (at < len(scores) - 1)
        if inside.any():
            bracket = [scores[at[inside] + side] for side in (-1, 0, 1)]
            found = find_minimum(loss, bracket, args=(rows[inside],), tolerances={"xatol": 1e-5, "frtol": 1e-13})
            better = found.f_x < least[inside]
            best[rows[inside][better]], least[rows[inside][better]] = found.x[better], found.f_x[better]
        return np.where(best == -ndtri(most), most, ndtr(-best)), -least


def net_benefit(scenario: Scenario, counts: Floats) -> float | None:
    """Of one sample at the scenario's alpha, or None if the scenario has no stakes to which it applies."""
    if scenario.stakes is None or scenario.objective is not Objective.TWO_STAGE_IMPACT:
        return None
    return float(Benefit(scenario).net(counts[None], scenario.pilot_alpha)[0])


def with_value(scenario: Scenario, value_per_effect: float) -> Scenario:
    assert scenario.stakes
    return replace(scenario, stakes=replace(scenario.stakes, value_per_effect=value_per_effect))
