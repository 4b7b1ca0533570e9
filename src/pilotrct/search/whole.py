"""The best plan in whole numbers.

Rounding is not enough: with unequal costs, what is left of the budget matters more than a small
change of mix. Small problems are searched exhaustively, and larger ones by repeatedly searching
every plan in boxes around the best so far.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from pilotrct.errors import InputError
from pilotrct.model.arrays import Floats, Indices
from pilotrct.model.scenario import SLACK, Scenario
from pilotrct.objective.exact import Exact
from pilotrct.search import tuning


@dataclass(frozen=True)
class WholePlan:
    """`exhaustive` says that every feasible plan was tried."""

    counts: Floats
    value: float
    exhaustive: bool


def whole_plan(scenario: Scenario, budget: float, optima: Floats) -> WholePlan:
    """The best whole-number plan found, empty only if nobody is affordable. `optima` are fractional, (m, D)."""
    search = _Search(scenario, budget)
    if not search.high.any():
        return WholePlan(search.high, search.exact.random_continuation, exhaustive=True)
    everything = _lattice(search.low, search.high, scenario.cost, search.budget, search.allowance)
    if everything is not None:
        return WholePlan(*search.best_of(everything), exhaustive=True)
    rounded = np.array([search.rounded(sample) for sample in optima])
    rounded = rounded[np.sort(np.unique(rounded, axis=0, return_index=True)[1])]
    starts = rounded[np.argsort(-search.exact.value(rounded), kind="stable")[: tuning.ROUNDED_STARTS]]
    return WholePlan(*search.best_of(np.array([search.improved(start) for start in starts])), exhaustive=False)


def whole_limits(scenario: Scenario, budget: float) -> tuple[Floats, Floats]:
    """The range of whole counts open to each type, or an error if the minimums cannot be bought."""
    low, top = np.ceil(scenario.minimum), np.floor(scenario.maximum)
    spare = budget * (1 + SLACK) - scenario.cost @ low
    if spare < 0:
        raise InputError(
            f"{scenario.source}: min: in whole numbers the minimums cost {scenario.cost @ low:.10g}, "
            f"more than the budget of {budget:.10g}"
        )
    return low, np.minimum(top, low + np.floor(spare / scenario.cost))


class _Search:
    def __init__(self, scenario: Scenario, budget: float) -> None:
        self.exact, self.cost, self.budget = Exact(scenario), scenario.cost, budget * (1 + SLACK)
        self.low, self.high = whole_limits(scenario, budget)
        affordable = max(tuning.WORK / self.exact.effort, tuning.FEWEST_PLANS)
        self.allowance = int(min(affordable, tuning.PLAN_CELLS / len(self.cost)))
        self.tried = 0

    def best_of(self, plans: Floats) -> tuple[Floats, float]:
        self.tried += len(plans)
        values = np.where(plans.any(axis=1), self.exact.value(plans), -np.inf)
        return plans[values.argmax()].copy(), float(values.max())

    def rounded(self, sample: Floats) -> Floats:
        """Round down, then up in order of the remainders for as long as the fractional spend allows."""
        plan = np.clip(np.floor(sample + 1e-9), self.low, self.high)
        while (excess := plan @ self.cost - self.budget) > 0:  # whole minimums can cost more than fractional ones
            dearest = np.argmax(self.cost * (plan > self.low))
            plan[dearest] = max(plan[dearest] - np.ceil(excess / self.cost[dearest]), self.low[dearest])
        left = self.budget - plan @ self.cost
        for which in np.argsort(plan - sample, kind="stable"):
            wanted = sample[which] > plan[which] or not plan.any()
            if wanted and plan[which] < self.high[which] and self.cost[which] <= left:
                plan[which] += 1
                left -= self.cost[which]
        return plan

    def improved(self, plan: Floats) -> Floats:
        value = float(self.exact.value(plan[None])[0])
        while self.tried < 2 * self.allowance:
            before = value
            for types, size in self._boxes(plan):
                rival, rival_value = self.best_of(self._around(plan, types, size))
                if rival_value > value + 10 * tuning.RESOLUTION * abs(value):
                    plan, value = rival, rival_value
            if value == before:
                break
        return plan

    def _boxes(self, plan: Floats) -> Iterator[tuple[Indices, int]]:
        """Sets of types to vary together, and how many plans each may use.

        Movable types are those that gain most for their cost and can rise, or least and can fall. Small groups
        of them get wide boxes, which trade one type for another. Large groups get narrow ones, which use up change.
        """
        order = np.argsort(-self.exact.gradient(plan[None])[0] / self.cost, kind="stable")
        can_rise, can_fall = order[(plan < self.high)[order]], order[(plan > self.low)[order]]
        few = tuning.MOVABLE if self.allowance > tuning.COSTLY_BELOW else tuning.MOVABLE_IF_COSTLY
        movable = np.union1d(can_rise[:few], can_fall[-few:])
        plans = self.allowance // tuning.BOXES_PER_ALLOWANCE
        for size in tuning.SMALL_GROUPS:
            groups = list(combinations(movable, size))
            if len(groups) <= tuning.MOST_GROUPS:
                yield from ((np.array(group), min(plans // len(groups), tuning.SMALL_BOX)) for group in groups)
        used = np.intersect1d(movable, can_fall)
        for group in (used, np.union1d(used, can_rise[: few // 2]), movable):
            narrowest = 3 ** (len(group) - 1)  # every type but the cheapest moves by -1, 0 or 1
            if len(group) > 1 and narrowest <= 3 * plans:
                yield group, plans

    def _around(self, plan: Floats, types: Indices, size: int) -> Floats:
        """Plans near `plan` in `types`. The cheapest of them takes what is left, or moves by at most one."""
        filler = types[np.argmin(self.cost[types])]
        others = types[types != filler]
        radius = max(int(size ** (1 / max(len(others), 1)) / 2), 1)
        low, high = np.maximum(plan - radius, self.low)[others], np.minimum(plan + radius, self.high)[others]
        shape = (high - low + 1).astype(int).tolist()
        box = np.indices(shape).reshape(len(shape), math.prod(shape)).T
        plans = np.tile(plan, (len(box), 1))
        plans[:, others], plans[:, filler] = low + box, 0
        most = np.minimum(np.floor((self.budget - plans @ self.cost) / self.cost[filler]), self.high[filler])
        choices = [most]
        if self.budget - plan @ self.cost >= self.cost[filler] or len(types) == 1:
            choices += [np.minimum(most, plan[filler] + change) for change in (-1, 0, 1)]
        plans = np.tile(plans, (len(choices), 1))
        plans[:, filler] = np.concatenate(choices)
        return np.asarray(plans[plans[:, filler] >= self.low[filler]])


def _lattice(low: Floats, high: Floats, cost: Floats, budget: float, most: int) -> Floats | None:
    """Every whole plan within the limits and the budget, (n, D), or None if there are more than `most`."""
    varying = np.flatnonzero(high > low)
    extra, left = np.zeros((1, 0)), np.array([budget - low @ cost])
    for which in varying:
        options = np.minimum(np.floor(np.maximum(left, 0) / cost[which]), high[which] - low[which]) + 1
        if options.sum() > most:
            return None
        parent = np.repeat(np.arange(len(left)), options.astype(int))
        count = np.arange(len(parent)) - (np.cumsum(options) - options)[parent]
        extra, left = np.column_stack([extra[parent], count]), left[parent] - count * cost[which]
    plans = np.tile(low, (len(extra), 1))
    plans[:, varying] += extra
    return plans
