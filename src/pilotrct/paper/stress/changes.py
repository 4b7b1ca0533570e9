"""Each stress test: the case study as a user would write it with one thing changed, and a row for each setting."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pilotrct.design.decide import decide
from pilotrct.design.evaluate import evaluate
from pilotrct.design.optimize import optimize
from pilotrct.design.rivals import representative_values, reweighted_design, single_type_values
from pilotrct.design.thresholds import thresholds
from pilotrct.inputs.load import from_mapping
from pilotrct.model.arrays import Floats
from pilotrct.model.scenario import Scenario
from pilotrct.objective.benefit import Benefit
from pilotrct.objective.exact import Exact
from pilotrct.objective.index import leading_type
from pilotrct.paper.calibration import calibrate
from pilotrct.paper.config import CaseStudy, Stress
from pilotrct.paper.stress.turning import TIE, Found, budgets, first_representative, last_single, row
from pilotrct.search.stakes import ladder

Rows = Iterator[dict[str, Any]]
_BEATEN = "another design does better even at the smallest budget"


def stress_table(test: str, case: CaseStudy, settings: Stress) -> pd.DataFrame:
    return pd.DataFrame(TESTS[test](case, settings))


def _changed(case: CaseStudy, every_type: dict[str, float] | None = None, **sections: Any) -> Scenario:
    data = calibrate(case) | sections
    return from_mapping(data | {"types": [each | (every_type or {}) for each in data["types"]]}, Path("stress"))


def _thresholds(scenario: Scenario) -> tuple[Found, Found]:
    found = thresholds(scenario)
    until = found.single_type_until, found.single_type_until_reason
    return until, (found.representative_from, found.representative_from_reason)


def _unchanged(case: CaseStudy, _: Stress) -> Rows:
    yield row("The paper's model", None, *_thresholds(_changed(case)))


def _pilot_alpha(case: CaseStudy, settings: Stress) -> Rows:
    for alpha in settings.pilot_alpha:
        yield row(f"Pilot alpha {alpha:g}", alpha, *_thresholds(_changed(case, pilot={"alpha": alpha})))


def _alpha_chosen(case: CaseStudy, settings: Stress) -> Rows:
    """At each of the stakes, and then at the first with the prior means in reverse order."""
    variants = [(case, value, "Alpha chosen") for value in settings.value_per_effect]
    reverse = case.model_copy(update={"prior_means": case.prior_means[::-1]})
    for each, value, change in [*variants, (reverse, settings.value_per_effect[0], "Alpha chosen, means reversed")]:
        scenario = _changed(each, pilot={"alpha": case.alpha}, stakes={"value_per_effect": value})
        decision = decide(scenario)
        assert decision.best_pilot and decision.at_stated_alpha
        yield row(
            change,
            value,
            *_with_alpha_free(scenario),
            without_pilot=decision.without_pilot,
            at_stated_alpha=decision.at_stated_alpha.net_benefit,
            net_benefit=decision.best_pilot.net_benefit,
            best_size=decision.best_pilot.whole_spent,
            best_alpha=decision.best_pilot.alpha,
        )


def _with_alpha_free(scenario: Scenario) -> tuple[Found, Found]:
    """Every design gets its own best alpha. Only budgets at which a pilot's result can change the choice count."""
    benefit, alone = Benefit(scenario), np.eye(len(scenario.names))
    scale = float(benefit.parts_without_pilot.max())

    def best_single(spends: Floats) -> Floats:
        nets = benefit.best_alpha((spends[:, None, None] * alone).reshape(-1, len(alone)))[1]
        return np.asarray(nets.reshape(len(spends), -1).max(axis=1))

    def is_best(budget: float) -> bool:
        alphas, nets = benefit.best_alpha(budget * alone)
        mix = ladder(scenario, alphas[nets.argmax()], np.array([budget]))
        return bool(benefit.best_alpha(mix)[1][0] <= nets.max() + TIE * scale)

    def lead(spends: Floats) -> Floats:
        return benefit.best_alpha(np.outer(spends, scenario.share))[1] - best_single(spends)

    grid = budgets(scenario)
    grid = grid[best_single(grid) + grid > max(np.subtract(*benefit.parts_without_pilot), 0) + 1e-5 * scale]
    if not len(grid):
        return ((None, "at these stakes no pilot changes the choice"),) * 2
    nets = benefit.best_alpha(grid[0] * alone)[1]
    tied = int((nets >= nets.max() - TIE * scale).sum())
    never = f"{tied} types tie, and a mix does better than any one of them" if tied > 1 else _BEATEN
    return last_single(is_best, grid[0], grid[-1], never), first_representative(lead, grid, scale)


def _single_is_best(scenario: Scenario) -> Callable[[float], bool]:
    exact, which = Exact(scenario), leading_type(scenario.smooth()).position

    def is_best(budget: float) -> bool:
        value = single_type_values(exact, which, np.array([budget]))[0]
        return bool(optimize(scenario, budget).value <= value + 1e-12 * abs(value))

    return is_best


def _whole_schools(case: CaseStudy, settings: Stress) -> Rows:
    """Budgets are whole schools. The representative sample alone may split one between types."""
    for size in settings.school_size:
        scenario = _changed(case, sites={"randomise": "people", "size": size})
        exact, grid = Exact(scenario), budgets(scenario, 2 * size)
        lead = partial(_fractional_lead, exact, leading_type(scenario.smooth()).position)
        until = last_single(_single_is_best(scenario), 2.0 * size, grid[-1], _BEATEN, step=size)
        since, reason = first_representative(lead, grid, exact.oracle)
        yield row(f"Whole schools of {size:,}", size, until, (since and float(size * math.ceil(since / size)), reason))


def _fractional_lead(exact: Exact, which: int, spends: Floats) -> Floats:
    share = exact.scenario.share
    return exact.value(np.outer(spends, share)) - exact.value(np.outer(spends, np.eye(len(share))[which]))


def _setup_cost(case: CaseStudy, settings: Stress) -> Rows:
    for fee in settings.setup_cost:
        scenario = _changed(case, {"setup_cost": fee})
        grid = budgets(scenario, 2 * fee)
        until = last_single(_single_is_best(scenario), grid[0], grid[-1], _BEATEN)
        yield row(
            f"Set-up cost of {fee:,g}", fee, until, _against(scenario, leading_type(scenario.smooth()).position, grid)
        )


def _against(scenario: Scenario, which: int, grid: Floats) -> Found:
    exact = Exact(scenario)
    return first_representative(
        lambda spends: representative_values(exact, spends) - single_type_values(exact, which, spends),
        grid,
        exact.oracle,
    )


def _reweighted(case: CaseStudy, _: Stress) -> Rows:
    scenario = _changed(case)
    (counts,), loading = reweighted_design(scenario, np.array([case.budget]))
    distance = float(np.abs(counts / counts.sum() - scenario.share).sum() / 2)
    yield row(
        "Test reweighted to the target",
        None,
        (None, f"the test needs all {np.count_nonzero(counts)} types"),
        (None, f"one type cannot be tested, and the best counts are {distance:.0%} away from the representative ones"),
        representative_always=distance < TIE,
        value=float(Exact(scenario).loading_value(loading)[0]),
        unweighted_optimum=optimize(scenario).value,
    )


def _wrong_type(case: CaseStudy, _: Stress) -> Rows:
    """Each other type, the most tempting first. `efficiency` is at the case study's own budget."""
    scenario = _changed(case)
    leader = leading_type(scenario)
    for which in np.argsort(-leader.indices.round(14), kind="stable"):
        if which != leader.position:
            name, short = scenario.names[which], 1 - leader.indices[which] / leader.indices.max()
            yield row(
                f"Backing {name}",
                name,
                (None, f"its index is {short:.0%} below that of the type which the thresholds name"),
                _against(scenario, int(which), budgets(scenario)),
                efficiency=evaluate(scenario, {name: case.budget}).efficiency,
            )


TESTS: dict[str, Callable[[CaseStudy, Stress], Rows]] = {
    "unchanged": _unchanged,
    "whole_schools": _whole_schools,
    "setup_cost": _setup_cost,
    "pilot_alpha": _pilot_alpha,
    "alpha_chosen": _alpha_chosen,
    "reweighted": _reweighted,
    "wrong_type": _wrong_type,
}
