"""How far a design can be from the global optimum."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pilotrct.bounds.simplices import ROUNDING
from pilotrct.bounds.tightest import tightest
from pilotrct.design.optimize import Design
from pilotrct.errors import InputError
from pilotrct.model.scenario import SLACK, Sample, Scenario
from pilotrct.objective.exact import Exact
from pilotrct.search.feasible import representative


@dataclass(frozen=True)
class Certificate:
    """No feasible design is worth more than `upper_bound`.

    gap: (upper_bound - value) / |value|, for the design that was certified.
    certified: whether that design is feasible, and its gap within the tolerance asked for.
    method: whichever of "plane", "branch and bound" and "oracle" gave the bound.
    """

    value: float
    upper_bound: float
    gap: float
    certified: bool
    method: str
    simplices: int


def check_effort(effort: float, where: str) -> None:
    if not 0 < effort <= 1e6:
        raise InputError(f"{where}: must be above 0 and at most 1e6, not {effort:g}")


def certify(
    scenario: Scenario,
    design: Design | Sample,
    *,
    tolerance: float = 1e-6,
    effort: float = 1.0,
    progress: Callable[[float], None] | None = None,
) -> Certificate:
    """Bound every design within the limits and this design's budget (for a bare sample, its cost).

    Work stops at a relative gap of `tolerance`, or when `effort` is used up. One unit of effort is
    a second or two; it is counted in operations, so the result does not depend on the machine's speed.
    `progress` is told the fraction of the effort used.
    """
    check_effort(effort, "certify: effort")
    if not tolerance >= 0:
        raise InputError(f"certify: tolerance: must be at least 0, not {tolerance:g}")
    counts = scenario.counts(design.sample if isinstance(design, Design) else design)
    spent = float(counts @ scenario.cost)
    budget = scenario.checked_budget(design.budget if isinstance(design, Design) else spent)
    exact = Exact(scenario)
    value = float(exact.value(counts[None])[0])
    noise = 1e-15 * scenario.effect_scale**scenario.objective.impact  # the absolute error of a value
    feasible = scenario.within_limits(counts) and spent <= budget * (1 + SLACK)
    known = float(exact.value(representative(scenario, np.array([budget])))[0])
    aim = max(tolerance - 3 * ROUNDING - noise / max(abs(value), noise), 0)
    bound, method, simplices = tightest(
        exact, budget, counts, max(value, known) if feasible else known, aim, effort, progress or (lambda _: None)
    )
    bound += ROUNDING * abs(bound) + noise
    gap = max(bound - value, 0) / max(abs(value), noise)
    return Certificate(value, bound, gap, feasible and gap <= tolerance, method, simplices)
