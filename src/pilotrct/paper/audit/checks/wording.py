"""Counterexamples to sentences of the paper that leave out a condition of the theorem behind them."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from pilotrct.design.optimize import optimize
from pilotrct.model.arrays import Floats
from pilotrct.model.covariance import Covariance
from pilotrct.model.prior import Normal
from pilotrct.model.scenario import Scenario
from pilotrct.objective.exact import Exact
from pilotrct.objective.index import small_budget_index
from pilotrct.paper.audit import controls
from pilotrct.paper.audit.finding import Finding, counterexample
from pilotrct.paper.audit.problems import Problems

_BUDGETS = (1e-2, 1e-4, 1e-6)


def findings(_: Problems) -> dict[str, Finding]:
    return {
        "no_optimum": _no_optimum(),
        "one_type_target": _one_type_target(),
        "lower_mean": _lower_mean(),
        "less_predictive": _less_predictive(),
    }


def _listed(values: ArrayLike) -> str:
    return f"({', '.join(f'{value:g}' for value in np.ravel(values))})"


def _no_optimum() -> Finding:
    scenario = controls.negative_index()
    assert isinstance(scenario.prior, Normal)
    best = [Exact(scenario).single_type_values(budget / scenario.cost).max() for budget in _BUDGETS]
    return counterexample(
        bool((np.diff([*best, scenario.pilot_alpha]) > 0).all())
        and not any(optimize(scenario, budget).attained for budget in _BUDGETS),
        f"With prior means {_listed(scenario.prior.mean)}, the best single type passes with probability "
        f"{_listed(np.round(best, 5))} at budgets {_listed(_BUDGETS)}. A smaller pilot always does better, tending to "
        f"alpha = {scenario.pilot_alpha:g}, so no design is optimal.",
    )


def _one_type_target() -> Finding:
    scenario = controls.exchangeable(0.1, 0.3, [1, 0])
    index, spent = small_budget_index(scenario), [optimize(scenario, b).sample["type 1"] / b for b in _BUDGETS]
    return counterexample(
        index[0] > index[1] and min(spent) > 1 - 1e-9,
        f"With target shares {_listed(scenario.share)} the indices are {_listed(index.round(3))}, so Corollary 5 "
        f"applies. At budgets {_listed(_BUDGETS)} the optimum spends {min(spent):.0%} on the first type, which is the "
        "representative sample. This is a corner case: the target has only one type.",
    )


def _four_types(mean: list[float], correlation: Floats, share: list[float], follow_up: list[float]) -> Scenario:
    scenario = controls.exchangeable(0.0, 0.0, share)
    prior = Normal(np.array(mean), Covariance(np.ones(4), correlation))
    return replace(scenario, prior=prior, follow_up_share=np.array(follow_up, dtype=float))


def _chosen(scenario: Scenario, name: str) -> bool:
    return all(optimize(scenario, budget).sample[name] > budget * (1 - 1e-9) for budget in _BUDGETS[1:])


def _lower_mean() -> Finding:
    means, pair, across = [0.15, 0.05, 0, 0], np.array([[1, 0.8], [0.8, 1]]), np.full((2, 2), -0.45)
    scenario = _four_types(means, np.block([[pair, across], [across, pair]]), [0.5, 0.5, 0, 0], [0, 0, 0.5, 0.5])
    scenario = replace(scenario, cost=np.array([1.0, 1, 100, 100]))
    return counterexample(
        _chosen(scenario, "type 2"),
        f"Four types have unit sds and means {_listed(means)}, correlated {pair[0, 1]:g} within the first pair and "
        f"within the second, and {across[0, 0]:g} across. The target is the first pair and the follow-up the second, "
        f"which costs {scenario.cost[-1]:g} times as much. The first two types differ only in their means, yet their "
        f"indices are {_listed(small_budget_index(scenario)[:2].round(3))}, and a small pilot recruits the lower mean.",
    )


def _less_predictive() -> Finding:
    means, correlation = [0, 0, -0.5, 0], np.eye(4)
    correlation[[0, 1, 0], [2, 2, 3]] = correlation[[2, 2, 3], [0, 1, 0]] = 0.5
    scenario = replace(_four_types(means, correlation, [0, 0, 1, 0], [0, 0, 0, 1]), cost=np.array([1.0, 1, 100, 100]))
    return counterexample(
        _chosen(scenario, "type 2"),
        f"Four types have unit sds and means {_listed(means)}. The target is the third and the follow-up the fourth, "
        f"and both cost {scenario.cost[-1]:g} times as much as the others. The first two are each correlated "
        f"{correlation[0, 2]:g} with the target, and the first with the follow-up too. Their indices are "
        f"{_listed(small_budget_index(scenario)[:2].round(3))}, and a small pilot recruits the less predictive.",
    )
