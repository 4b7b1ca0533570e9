"""The designs that a budget allows, and the standard ones among them."""

import numpy as np

from pilotrct.model.arrays import Floats
from pilotrct.model.scenario import Scenario


def spare_budget(scenario: Scenario, budgets: Floats) -> Floats:
    """What each budget leaves once the minimums are bought."""
    return np.asarray(np.maximum(budgets - scenario.cost @ scenario.minimum, 0))


def project(scenario: Scenario, points: Floats, budgets: Floats) -> Floats:
    """The nearest design to each row that is within the limits and that row's budget. (n, D) -> (n, D).

    It is clip(point - t * cost), with t >= 0 as small as the budget allows. Spending is
    piecewise linear in t, so sorting its kinks gives t exactly.
    """
    cost, low, high = scenario.cost, scenario.minimum, scenario.maximum
    designs = np.minimum(np.maximum(points, low), high)
    over = np.flatnonzero(designs @ cost > budgets)
    if not len(over):
        return designs
    points, spare = points[over], spare_budget(scenario, budgets[over])
    capped = np.isfinite(high)
    # In terms of -t, a type starts to cost at its first kink and, if capped, stops at its second.
    kinks = np.concatenate([(low - points) / cost, (high - points)[:, capped] / cost[capped]], axis=1)
    order = np.argsort(kinks, axis=1)
    rows = np.arange(len(over))
    kinks = kinks[rows[:, None], order]
    rate = np.cumsum(np.concatenate([cost**2, -(cost**2)[capped]])[order], axis=1)
    spent = np.zeros_like(kinks)
    np.cumsum(np.maximum(rate[:, :-1], 0) * np.diff(kinks, axis=1), axis=1, out=spent[:, 1:])
    last = (spent <= spare[:, None]).sum(axis=1) - 1
    beyond = (spare - spent[rows, last]) / np.maximum(rate[rows, last], (cost**2).min())
    extra = np.minimum(np.maximum(points + (kinks[rows, last] + beyond)[:, None] * cost, low), high) - low
    # Take the rounding error out of the types that are between their limits.
    loose = extra * (extra < high - low)
    excess = np.maximum(extra @ cost - spare, 0) / np.maximum(loose @ cost, 1e-200)
    designs[over] = np.minimum(low + extra - loose * np.minimum(excess, 1)[:, None], high)
    return designs


def affordable(scenario: Scenario, budgets: Floats) -> Floats:
    """How many of each type a budget buys on top of the minimums, within its cap. (n,) -> (n, D)."""
    spare = spare_budget(scenario, budgets)
    return np.minimum(spare[:, None] / scenario.cost, scenario.maximum - scenario.minimum)


def single_type(scenario: Scenario, which: int, budgets: Floats) -> Floats:
    """The minimums, and then as many of one type as the budget and its cap allow. (n,) -> (n, D)."""
    designs = np.tile(scenario.minimum, (len(budgets), 1))
    designs[:, which] += affordable(scenario, budgets)[:, which]
    return designs


def representative(scenario: Scenario, budgets: Floats) -> Floats:
    """The largest affordable multiple of the target's shares, clipped to the limits. (n,) -> (n, D)."""
    share = scenario.share
    if not scenario.has_limits:
        return np.outer(budgets / (scenario.cost @ share), share)
    low, high = np.zeros(len(budgets)), budgets / (scenario.cost * share)[share > 0].min()
    for _ in range(120):
        middle = (low + high) / 2
        fits = np.clip(np.outer(middle, share), scenario.minimum, scenario.maximum) @ scenario.cost <= budgets
        low, high = np.where(fits, middle, low), np.where(fits, high, middle)
    return np.clip(np.outer(low, share), scenario.minimum, scenario.maximum)
