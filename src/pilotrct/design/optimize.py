"""The best design when counts may be fractions."""

from dataclasses import dataclass

import numpy as np

from pilotrct.model.arrays import Floats
from pilotrct.model.scenario import Scenario
from pilotrct.objective.surface import Surface
from pilotrct.search.best import optima, workable_budget
from pilotrct.search.optima import vanishing_size


@dataclass(frozen=True)
class Design:
    """A sample, from type name to a count that need not be whole, and the budget it was chosen under.

    `attained` is False when every pilot does worse than random continuation. The best value is
    then only approached, and `sample` is a vanishingly small one that comes within rounding of it.
    """

    value: float
    sample: dict[str, float]
    spent: float
    budget: float
    attained: bool = True


def optimize(scenario: Scenario, budget: float | None = None, *, surface: Surface | None = None) -> Design:
    """The best design within the budget (by default the scenario's own) and each type's limits.

    Its counts may be fractions, except under a t-test.
    `surface` replaces the exact objective, for instance by a `MonteCarlo` with a custom payoff.
    """
    budget = workable_budget(scenario, budget)
    samples, values = optima(scenario, np.array([budget]), surface)
    return as_design(scenario, samples[0], values[0], budget)


def as_design(scenario: Scenario, counts: Floats, value: float, budget: float) -> Design:
    spent = min(float(scenario.spent(counts)), budget)
    attained = bool(counts.sum() > 2 * vanishing_size(scenario, np.array([budget]))[0])
    return Design(float(value), scenario.named(counts), spent, budget, attained)
