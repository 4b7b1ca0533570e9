"""Section 5: the two thresholds, and bounds that show the designs behind them to be global optima."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.optimize import brentq

from pilotrct.design.certify import certify
from pilotrct.design.frontier import frontier
from pilotrct.design.optimize import optimize
from pilotrct.model.prior import mean_and_covariance
from pilotrct.model.scenario import Scenario
from pilotrct.objective.exact import Exact
from pilotrct.paper.audit.finding import Finding
from pilotrct.search.feasible import single_type

CLOSE = 0.99
"""Our reading of "close to optimal": this fraction of the optimal gain over random continuation."""


def findings(scenario: Scenario, turning: Mapping[str, Any]) -> dict[str, Finding]:
    """`turning` is the result of `thresholds` on the scenario."""
    until, since = turning["single_type_until"], turning["representative_from"]
    which = scenario.names.index(turning["single_type"])
    no_until = Finding(None, f"There is no such threshold: {turning['single_type_until_reason']}.")
    no_since = Finding(None, f"There is no such threshold: {turning['representative_from_reason']}.")
    return {
        "single_type_until": Finding(until, "The budget at which another design first pulls ahead, by root finding.")
        if until
        else no_until,
        "single_type_bound": _single_type_bound(scenario, which, until) if until else no_until,
        "regime_ends": _regime_ends(scenario, which, until) if until else no_until,
        "representative_from": Finding(since, "The last budget at which the two designs' exact values cross.")
        if since
        else no_since,
        "optimum_bound": _optimum_bound(scenario, since) if since else no_since,
        "close_to_optimal": _close_to_optimal(scenario),
        "highest_mean": _highest_mean(scenario, which),
        "realistic_sizes": Finding(
            float(not (until and since and until >= 1 and since <= scenario.follow_up_size)),
            "Fails unless both thresholds lie between one student and the size of the follow-up.",
        ),
    }


def _single_type_bound(scenario: Scenario, which: int, until: float) -> Finding:
    last = max(math.floor(until), 1)
    sizes = np.unique(np.round(np.linspace(1, last, min(last, 500))))
    bounds = [certify(scenario, sample, tolerance=1e-6, effort=0.2) for sample in single_type(scenario, which, sizes)]
    beyond = certify(scenario, single_type(scenario, which, np.array([2.0 * last]))[0], effort=0.02)
    covered = "every whole size" if len(sizes) == last else f"{len(sizes)} evenly spaced whole sizes"
    return Finding(
        max(bound.gap for bound in bounds),
        f"The largest relative gap between the single-type design and a branch-and-bound upper bound on all "
        f"designs, at {covered} from 1 to {last:,}.",
        beyond.gap,
        f"the same design at {2 * last:,} students",
    )


def _regime_ends(scenario: Scenario, which: int, until: float) -> Finding:
    size = math.floor(until) + 1
    best = optimize(scenario, size)
    alone = Exact(scenario).value(single_type(scenario, which, np.array([float(size)])))[0]
    moved = size - best.sample[scenario.names[which]]
    return Finding(
        float(best.value <= alone + 1e-13 * abs(alone)),
        f"At {size:,} students, moving {moved:.2f} of a student to other types changes the impact by a relative "
        f"{best.value / alone - 1:+.1e}. Fails unless that is a gain.",
    )


def _optimum_bound(scenario: Scenario, since: float) -> Finding:
    size = max(math.floor(since), 1)
    design = optimize(scenario, size)
    return Finding(
        certify(scenario, design, tolerance=1e-4, effort=12).gap,
        f"The relative gap between the optimum found at {size:,} students, {design.value:.6f}, and a "
        "branch-and-bound upper bound on all designs.",
    )


def _close_to_optimal(scenario: Scenario) -> Finding:
    def shortfall(budget: float) -> float:
        return float(frontier(scenario, [budget])["representative_efficiency"].iloc[0] - CLOSE)

    budgets = scenario.natural_budget * np.geomspace(1e-2, 1e5, 57)
    short = np.flatnonzero(~(frontier(scenario, budgets)["representative_efficiency"].to_numpy() >= CLOSE))
    meaning = f"We take close to mean {CLOSE:.0%} of the optimal design's gain over random continuation."
    if not len(short) or short[-1] == len(budgets) - 1:
        return Finding(None, f"{meaning} Representative sampling never crosses that level for good.")
    budget = brentq(shortfall, budgets[short[-1]], budgets[short[-1] + 1], rtol=1e-9)
    return Finding(budget, f"{meaning} Representative sampling stays above that from this budget on.")


def _highest_mean(scenario: Scenario, which: int) -> Finding:
    means = mean_and_covariance(scenario.prior)[0]
    return Finding(
        float(means[which] < means.max()),
        f"The largest index belongs to {scenario.names[which]}, whose prior mean is {means[which]:g}. "
        f"Fails unless that is the highest, which is {means.max():g}.",
    )
