"""Sections 1 and 2: the model itself, and the problem that it poses."""

from dataclasses import replace

import numpy as np

from pilotrct.design.optimize import optimize
from pilotrct.model.arrays import Floats
from pilotrct.model.prior import Draws
from pilotrct.model.scenario import Objective, Scenario
from pilotrct.objective.chances import chances
from pilotrct.objective.exact import Exact
from pilotrct.objective.simulate import simulate
from pilotrct.paper.audit import controls
from pilotrct.paper.audit.finding import Finding, count, worst
from pilotrct.paper.audit.problems import Problems, random_mixes


def findings(problems: Problems) -> dict[str, Finding]:
    return {
        "pipeline_value": _pipeline_value(problems),
        "test_size": _test_size(problems),
        "existence": _existence(problems),
        "non_convexity": _non_convexity(),
        "follow_up_filters": _follow_up_filters(problems),
    }


def _pipeline_value(problems: Problems) -> Finding:
    def errors(simulated: Scenario, formula: Scenario, sample: Floats, seed: int) -> float:
        raw = simulate(simulated, sample, runs=40_000, seed=seed)["value"]
        return float(abs(Exact(formula).value(sample[None])[0] - raw.value) / raw.standard_error)

    deviations = []
    for scenario, rng in problems.draw("pipeline_value"):
        scenario = replace(scenario, objective=list(Objective)[rng.integers(4)])
        sample = 10 * scenario.natural_budget * random_mixes(scenario, rng, 1)[0]
        deviations.append(errors(scenario, scenario, sample, int(rng.integers(2**32))))
    plain = controls.identical_effects()
    control = errors(replace(plain, follow_up_size=1.0), plain, np.ones(3), 0)
    what = "standard errors between the closed form and 40,000 simulated runs of both trials"
    return worst(deviations, what, control, "simulating a smaller follow-up than the formula is given")


def _test_size(problems: Problems) -> Finding:
    def miss(scenario: Scenario, sample: Floats, effects: Floats) -> float:
        fixed = replace(scenario, prior=Draws(effects[None]), objective=Objective.SINGLE_STAGE_SUCCESS)
        return float(abs(Exact(fixed).value(sample[None])[0] - scenario.pilot_alpha))

    deviations = []
    for scenario, rng in problems.draw("test_size", ["normal"]):
        sample, effects = 100 * random_mixes(scenario, rng, 1)[0], rng.normal(size=len(scenario.names))
        deviations.append(miss(scenario, sample, effects - effects @ sample / sample.sum()))
    control = miss(controls.identical_effects(), np.ones(3), np.full(3, 0.5))
    what = "distance from alpha of the pass probability, for unequal effects that average zero in the pilot"
    return worst(deviations, what, control, "effects that do not average zero")


def _existence(problems: Problems) -> Finding:
    def fails(scenario: Scenario, budget: float) -> bool:
        design = optimize(scenario, budget)
        return not (design.attained and design.value > Exact(scenario).random_continuation)

    failures = [fails(s, s.natural_budget * 10 ** rng.uniform(-3, 1)) for s, rng in problems.draw("existence")]
    what = "no non-empty sample beats the limit of a vanishing pilot"
    return count(failures, what, fails(controls.negative_index(), 0.01), "a negative index for every type")


def _non_convexity() -> Finding:
    scenario = controls.exchangeable(0.0, 0.0, [0.5, 0.5], [1, 4])
    ends = np.diag(1 / scenario.cost)
    first, second, middle = Exact(scenario).value(np.vstack([ends, ends.mean(axis=0)]))
    return Finding(
        float(middle >= (first + second) / 2),
        "Two independent standard normal effects, equal shares, costs 1 and 4, budget 1. The single-type "
        f"designs are worth {first:.5f} and {second:.5f} and their midpoint {middle:.5f}. Fails unless the "
        "midpoint is below the average of the ends, which no concave objective allows.",
    )


def _follow_up_filters(problems: Problems) -> Finding:
    def harm(scenario: Scenario, follow_up_share: Floats) -> float:
        large = replace(scenario, follow_up_share=follow_up_share, follow_up_size=1e10 * scenario.natural_size)
        return chances(large, scenario.share * scenario.natural_size).adopt_harmful_probability

    families = ["normal", "mixture", "draws"]
    deviations = [harm(s, s.share) for s, _ in problems.draw("follow_up_filters", families)]
    control = harm(controls.exchangeable(0.0, 0.0, [0.5, 0.5]), np.array([1.0, 0.0]))
    what = "the chance of adopting a harmful intervention after a vast representative follow-up"
    return worst(deviations, what, control, "an equally vast follow-up of one type")
