"""Section 4.3 and Appendices A and D: what the index is made of."""

from dataclasses import replace

import numpy as np

from pilotrct.model.prior import Normal, StudentT, mean_and_covariance
from pilotrct.model.scenario import Objective, Scenario
from pilotrct.objective.exact import Exact
from pilotrct.objective.index import decompose, small_budget_index
from pilotrct.paper.audit import controls
from pilotrct.paper.audit.finding import Finding, count, worst
from pilotrct.paper.audit.problems import ELLIPTICAL, Problems

_SKEWED = "log-normal effects, which are not elliptical"


def findings(problems: Problems) -> dict[str, Finding]:
    return {
        "decomposition": _decomposition(problems),
        "two_stage_success": _two_stage_success(problems),
        "single_stage": _single_stage(problems),
        "reduced_weight": _reduced_weight(problems),
        "ordering": _ordering(problems),
        "table": _table(problems),
        "exchangeable": _exchangeable(problems),
        "cheapest": _cheapest(problems),
        "larger_share": _larger_share(problems),
        "larger_mean": _larger_mean(problems),
    }


def _decomposition(problems: Problems) -> Finding:
    residuals = [decompose(s).residual for s, _ in problems.draw("decomposition", ELLIPTICAL, fewest_types=4)]
    what = "the largest relative miss when three weights must give the index of four or more types"
    return worst(residuals, what, decompose(controls.skewed()).residual, _SKEWED)


def _two_stage_success(problems: Problems) -> Finding:
    def fails(scenario: Scenario) -> bool:
        parts = decompose(replace(scenario, objective=Objective.TWO_STAGE_SUCCESS))
        return not (parts.residual < 1e-8 and parts.w2 > 0 and abs(parts.w3) < 1e-6 * parts.w2)

    failures = [fails(s) for s, _ in problems.draw("two_stage_success", ELLIPTICAL, fewest_types=4)]
    what = "the decomposition misses, needs the target covariance, or has no positive follow-up weight"
    return count(failures, what, fails(controls.skewed()), _SKEWED)


def _single_stage(problems: Problems) -> Finding:
    def miss(scenario: Scenario, success: Objective, impact: Objective) -> float:
        mean, covariance = mean_and_covariance(scenario.prior)
        stated = {success: mean, impact: (mean @ scenario.share) * mean + covariance @ scenario.share}
        signals = {o: small_budget_index(replace(scenario, objective=o)) * np.sqrt(scenario.cost) for o in stated}
        return max(float(np.abs(signals[o] - stated[o]).max() / np.abs(stated[o]).max()) for o in stated)

    one = Objective.SINGLE_STAGE_SUCCESS, Objective.SINGLE_STAGE_IMPACT
    control = miss(controls.skewed(), Objective.TWO_STAGE_SUCCESS, Objective.TWO_STAGE_IMPACT)
    deviations = [miss(s, *one) for s, _ in problems.draw("single_stage")]
    what = "the relative distance of the two indices from the formulas in the prior's moments"
    return worst(deviations, what, control, "the two-stage objectives")


def _harmless(scenario: Scenario) -> Scenario:
    """With a representative follow-up, and the prior reflected if its target effect is negative on average."""
    prior = scenario.prior
    assert isinstance(prior, Normal | StudentT)
    prior = replace(prior, mean=prior.mean * np.sign(prior.mean @ scenario.share))
    return replace(scenario, prior=prior, follow_up_share=scenario.share)


def _reduced_weight(problems: Problems) -> Finding:
    def fails(scenario: Scenario) -> bool:
        parts = decompose(scenario)
        return not (parts.residual < 1e-8 and parts.w2 + parts.w3 > 0 and (parts.reduced_weight or 0) > 0)

    failures = [fails(_harmless(s)) for s, _ in problems.draw("reduced_weight", ELLIPTICAL, fewest_types=3)]
    what = "the two-term form misses, or its factor or its weight on the mean is not positive"
    return count(failures, what, fails(controls.negative_weight()), "a negative expected target effect")


def _ordering(problems: Problems) -> Finding:
    def fails(scenario: Scenario) -> bool:
        # Covariance per unit of mean: none for passing the pilot, and most for a single trial's impact.
        order = Objective.SINGLE_STAGE_SUCCESS, Objective.TWO_STAGE_IMPACT, Objective.SINGLE_STAGE_IMPACT
        parts = [decompose(replace(scenario, objective=objective)) for objective in order]
        angles = [np.arctan2(part.w2 + part.w3, part.w1) for part in parts]
        return not angles[0] + 1e-9 < angles[1] < angles[2] - 1e-9

    failures = [
        fails(replace(s, cost=1 + 0 * s.cost, follow_up_share=s.share, follow_up_size=1e6 * s.natural_size))
        for s, _ in problems.draw("ordering", ELLIPTICAL)
    ]
    lax = replace(controls.exchangeable(0.3, 0.3, [0.7, 0.3]), follow_up_size=1e-24)
    what = "pilot impact does not weigh the mean against the covariance strictly between the other two"
    return count(failures, what, fails(lax), "a follow-up too small to tell anything")


def _table(problems: Problems) -> Finding:
    def fails(scenario: Scenario) -> bool:
        for objective in Objective:
            parts = decompose(replace(scenario, objective=objective))
            if parts.components != (True, objective.two_stage, objective.impact):
                return True
        return False

    failures = [fails(s) for s, _ in problems.draw("table", ELLIPTICAL, fewest_types=4)]
    what = "the non-zero weights of some objective are not those that the table ticks"
    return count(failures, what, fails(controls.skewed()), _SKEWED)


def _exchangeable(problems: Problems) -> Finding:
    def miss(scenario: Scenario, rho: float) -> float:
        covariance = Exact(replace(scenario, objective=Objective.SINGLE_STAGE_IMPACT)).signal()  # as the means are 0
        return float(np.abs(covariance - (rho + (1 - rho) * scenario.share)).max())

    deviations = []
    for scenario, rng in problems.draw("exchangeable", ["normal"]):
        rho = rng.random()
        deviations.append(miss(controls.exchangeable(0.0, rho, scenario.share), rho))
    what = "the distance of cov(tau_d, ATE3) from the formula"
    return worst(deviations, what, miss(controls.skewed(), 0.3), "unequal variances and correlations")


def _cheapest(problems: Problems) -> Finding:
    def fails(scenario: Scenario) -> bool:
        return bool(scenario.cost[small_budget_index(scenario).argmax()] > 1.01 * scenario.cost.min())

    failures = [
        fails(controls.exchangeable(rng.uniform(0, 1), 0.999, s.share, s.cost))
        for s, rng in problems.draw("cheapest", ["normal"])
    ]
    control = fails(controls.exchangeable(0.0, 0.0, [0.9, 0.1], [2, 1]))
    what = "with equal means and correlation 0.999, the chosen type costs over 1% more than the cheapest"
    return count(failures, what, control, "correlation 0")


def _larger_share(problems: Problems) -> Finding:
    def fails(scenario: Scenario, mean: float, rhos: list[float]) -> bool:
        order, leads = np.argsort(scenario.share), []
        for rho in rhos:
            index = small_budget_index(controls.exchangeable(mean, rho, scenario.share))[order]
            if (np.diff(index) <= 1e-12).any():
                return True
            leads.append(index[-1] / index[0])
        return bool((np.diff(leads) >= 0).any())

    failures = [
        fails(s, rng.uniform(0, 1), [0.0, 0.3, 0.6, 0.9]) for s, rng in problems.draw("larger_share", ["normal"])
    ]
    what = "the index does not rank types by share, or the largest type's lead does not grow as the correlation falls"
    return count(failures, what, fails(controls.identical_effects(), 0.0, [1.0]), "correlation 1")


def _larger_mean(problems: Problems) -> Finding:
    def fails(scenario: Scenario) -> bool:
        order = np.argsort(mean_and_covariance(scenario.prior)[0])
        return bool((np.diff(small_budget_index(scenario)[order]) <= 0).any())

    failures = []
    for scenario, rng in problems.draw("larger_mean", ["normal"]):
        types = len(scenario.names)
        failures.append(
            fails(_harmless(controls.exchangeable(rng.normal(size=types), rng.random(), [1 / types] * types)))
        )
    what = "with equal shares and costs, the index does not rank types by their prior means"
    return count(failures, what, fails(controls.negative_weight()), "a negative expected target effect")
