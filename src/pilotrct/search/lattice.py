"""The whole plans that a budget allows. A plan here counts steps: recruits, sites or groups of sites."""

import numpy as np

from pilotrct.errors import InputError
from pilotrct.model.arrays import Flags, Floats
from pilotrct.model.scenario import SLACK, Scenario


class Lattice:
    """`cost` is a step's, and `low` and `high` the range of steps open to each type.

    Raises InputError if the budget does not buy the minimums in whole steps.
    """

    def __init__(self, scenario: Scenario, budget: float) -> None:
        self.scenario, self.step, self.setup = scenario, scenario.step, scenario.setup
        self.cost, self.budget = scenario.cost * self.step, budget * (1 + SLACK)
        self.low, self._top = np.ceil(scenario.minimum / self.step), np.floor(scenario.maximum / self.step)
        spare = self.budget - self.spent(self.low)
        if spare < 0:
            raise InputError(
                f"{scenario.source}: min: in whole numbers the minimums cost {self.spent(self.low):.10g}, "
                f"more than the budget of {budget:.10g}"
            )
        self.high = np.minimum(self._top, self.low + self.affordable(self.low, spare))

    def spent(self, plans: Floats) -> Floats:
        return self.scenario.spent(plans * self.step)

    def affordable(self, plan: Floats, money: Floats | float) -> Floats:
        """How many more steps of each type the money buys."""
        return np.asarray(np.floor(np.maximum(money - self.setup * (plan == 0), 0) / self.cost))

    def feasible(self, plans: Floats) -> Flags:
        """Of plans that are within the limits."""
        return np.asarray((self.spent(plans) <= self.budget) & self.scenario.testable(plans * self.step))

    def smallest(self) -> Floats:
        """The cheapest plan that can be tested, whatever the budget.

        Every type's step adds the same degrees of freedom, so this is a knapsack over a handful of steps.
        """
        first = np.eye(1, len(self.step))[0]
        needed = 0
        while not self.scenario.testable((self.low + needed * first) * self.step):
            needed += 1
        counts = np.arange(needed + 1)
        costs, plans = np.where(counts == 0, 0.0, np.inf), np.tile(self.low, (needed + 1, 1))
        for which in np.flatnonzero(self._top > self.low) if needed else []:
            prices = counts * self.cost[which] + (counts > 0) * self.setup[which] * (self.low[which] == 0)
            prices[counts > self._top[which] - self.low[which]] = np.inf
            totals = np.where(counts <= counts[:, None], costs[counts[:, None] - counts] + prices, np.inf)
            taken = totals.argmin(axis=1)
            if taken.any():
                costs, plans = totals.min(axis=1), plans[counts - taken]
                plans[:, which] += taken
        if costs[-1] == np.inf:
            raise InputError(f"{self.scenario.source}: max: the limits allow no pilot that is large enough to test")
        return np.asarray(plans[-1])

    def rounded(self, sample: Floats) -> Floats:
        """From recruits: round down, then up in order of the remainders for as long as the budget allows."""
        steps = sample / self.step
        plan = np.clip(np.floor(steps + 1e-9), self.low, self.high)
        while (excess := self.spent(plan) - self.budget) > 0:  # whole minimums can cost more than fractional ones
            dearest = np.argmax(self.cost * (plan > self.low))
            plan[dearest] = max(plan[dearest] - np.ceil(excess / self.cost[dearest]), self.low[dearest])
        left = self.budget - self.spent(plan)
        for which in np.argsort(plan - steps, kind="stable"):
            wanted = steps[which] > plan[which] or not plan.any()
            price = self.cost[which] + self.setup[which] * (plan[which] == 0)
            if wanted and plan[which] < self.high[which] and price <= left:
                plan[which] += 1
                left -= price
        return plan

    def everything(self, most: int) -> Floats | None:
        """Every plan within the limits and the budget, (n, D), or None if there are more than `most`."""
        varying = np.flatnonzero(self.high > self.low)
        extra, left = np.zeros((1, 0)), self.budget - self.spent(self.low[None])
        for which in varying:
            fee = self.setup[which] * (self.low[which] == 0)
            room = self.high[which] - self.low[which]
            options = np.minimum(np.floor(np.maximum(left - fee, 0) / self.cost[which]), room) + 1
            if options.sum() > most:
                return None
            parent = np.repeat(np.arange(len(left)), options.astype(int))
            count = np.arange(len(parent)) - (np.cumsum(options) - options)[parent]
            extra = np.column_stack([extra[parent], count])
            left = left[parent] - count * self.cost[which] - fee * (count > 0)
        plans = np.tile(self.low, (len(extra), 1))
        plans[:, varying] += extra
        return plans


def least_spend(scenario: Scenario) -> float:
    """What the smallest whole plan that can be tested costs."""
    lattice = Lattice(scenario, np.inf)
    return float(lattice.spent(lattice.smallest()))
