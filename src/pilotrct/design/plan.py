"""Everything that a trial designer is told, gathered in one result."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace

import numpy as np

from pilotrct.design.certify import certify
from pilotrct.design.optimize import as_design
from pilotrct.design.thresholds import ALWAYS_REPRESENTATIVE, ALWAYS_SINGLE_TYPE, Thresholds, thresholds
from pilotrct.model.arrays import Floats
from pilotrct.model.scenario import SLACK, Scenario
from pilotrct.objective.chances import Chances, chances
from pilotrct.objective.exact import Exact
from pilotrct.search.feasible import representative, single_type
from pilotrct.search.optima import local_optima
from pilotrct.search.whole import whole_limits, whole_plan

Progress = Callable[[str, float], None]


def _silent(step: str, fraction: float) -> None:
    pass


@dataclass(frozen=True)
class Plan(Chances):
    """`value`, `sample` and `spent` describe the fractional optimum.

    The `whole_` fields, the chances and `unspent_reason` describe the plan in whole numbers.
    `alternatives` holds the values of the standard designs, fitted to the same budget and limits.
    `regime` is "single_type", "mixed" or "representative", from the thresholds.
    """

    budget: float
    value: float
    sample: dict[str, float]
    spent: float
    attained: bool
    upper_bound: float
    gap: float
    starts: int
    starts_agreeing: int
    whole_sample: dict[str, int]
    whole_value: float
    whole_spent: float
    whole_exhaustive: bool
    unspent_reason: str | None
    alternatives: dict[str, float]
    cheapest_type: str
    regime: str
    thresholds: Thresholds
    notes: list[str]


def plan(
    scenario: Scenario,
    budget: float | None = None,
    *,
    effort: float = 1.0,
    progress: Progress = _silent,
) -> Plan:
    """`effort` goes to the upper bound, as in `certify`. `progress` is told each step and how far along it is."""
    return _plan(scenario, scenario.checked_budget(budget), None, effort, progress)


def _plan(scenario: Scenario, budget: float, turning: Thresholds | None, effort: float, progress: Progress) -> Plan:
    whole_limits(scenario, budget)  # fail before the long work
    exact, budgets = Exact(scenario), np.array([budget])
    progress("Optimising", 0)
    (optima,), (values,), starts, (agreeing,) = local_optima(scenario, exact, budgets)
    progress("Searching whole-number plans", 0)
    whole = whole_plan(scenario, budget, optima)
    counts = whole.counts if whole.counts.any() and whole.value > values[0] else optima[0]
    design = as_design(scenario, counts, max(whole.value, values[0]), budget)
    progress("Finding the thresholds", 0)
    turning = turning or thresholds(scenario)
    bound = certify(scenario, design, effort=effort, progress=lambda done: progress("Bounding the optimum", done))

    cheapest = int(np.lexsort((-exact.single_type_values(budget / scenario.cost), scenario.cost))[0])
    rivals = {
        "representative": representative(scenario, budgets),
        "cheapest_type": single_type(scenario, cheapest, budgets),
        "single_type": single_type(scenario, scenario.names.index(turning.single_type), budgets),
    }
    alternatives = {name: float(exact.value(counts)[0]) for name, counts in rivals.items()}
    notes = list(turning.notes)
    if not whole.counts.any():
        notes.append(
            "This budget buys nobody, so the plan is empty and its figures are those of random continuation. "
            "The best fractional design still has a meaning if your units can be divided."
        )
    if not design.attained:
        notes.append(
            "Every pilot within this budget does worse than random continuation, so the best value is "
            "only approached as the sample shrinks to nothing. The plan shown is the least bad one."
        )
    spent = min(float(f"{whole.counts @ scenario.cost:.14g}"), budget)
    return Plan(
        **asdict(chances(scenario, whole.counts)),
        **asdict(design),
        upper_bound=bound.upper_bound,
        gap=bound.gap,
        starts=starts,
        starts_agreeing=int(agreeing),
        whole_sample={name: int(count) for name, count in scenario.named(whole.counts).items()},
        whole_value=whole.value,
        whole_spent=spent,
        whole_exhaustive=whole.exhaustive,
        unspent_reason=_unspent_reason(scenario, whole.counts, budget),
        alternatives=alternatives | {"random_continuation": exact.random_continuation, "no_pilot": exact.no_pilot},
        cheapest_type=scenario.names[cheapest],
        regime=_regime(turning, budget),
        thresholds=turning,
        notes=notes,
    )


def _unspent_reason(scenario: Scenario, counts: Floats, budget: float) -> str | None:
    left = budget - counts @ scenario.cost
    open_types = counts + 1 <= scenario.maximum
    if left <= SLACK * budget:
        return None
    if not open_types.any():
        return "every type is at its maximum"
    if left + SLACK * budget < scenario.cost[open_types].min():
        return "it does not buy one more recruit" + ("" if open_types.all() else " of any type below its maximum")
    return "one more recruit of any type that is still open and affordable would not raise the value"


def _regime(turning: Thresholds, budget: float) -> str:
    until, since = turning.single_type_until, turning.representative_from
    if turning.single_type_until_reason == ALWAYS_SINGLE_TYPE or (until is not None and budget <= until):
        return "single_type"
    if turning.representative_from_reason == ALWAYS_REPRESENTATIVE or (since is not None and budget > since):
        return "representative"
    return "mixed"


def plan_for_page(scenario: Scenario, turning: Thresholds) -> Plan:
    """`plan`, given the thresholds, for a study that must have a page even if it sets no budget."""
    if scenario.budget is not None:
        return _plan(scenario, scenario.checked_budget(None), turning, 1, _silent)
    least = scenario.cost @ np.ceil(scenario.minimum) + scenario.cost.max()
    example = float(f"{max(10 * scenario.natural_budget, 2 * least):.1g}")
    result = _plan(scenario, scenario.checked_budget(example), turning, 1, _silent)
    return replace(result, notes=["The scenario sets no pilot.budget, so this budget is an example.", *result.notes])
