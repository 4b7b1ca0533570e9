"""The standard designs that a plan is compared with. One that cannot be afforded or tested is worth NaN."""

from collections.abc import Callable
from functools import partial

import numpy as np

from pilotrct.model.arrays import Flags, Floats
from pilotrct.model.scenario import SLACK, Scenario
from pilotrct.objective.exact import Exact
from pilotrct.search.feasible import representative, single_type
from pilotrct.search.lattice import Lattice


def representative_values(exact: Exact, budgets: Floats) -> Floats:
    scenario = exact.scenario
    return _values(exact, budgets, (scenario.share > 0) & (scenario.maximum > 0), partial(representative, scenario))


def single_type_values(exact: Exact, which: int, budgets: Floats) -> Floats:
    scenario = exact.scenario
    return _values(exact, budgets, np.arange(len(scenario.names)) == which, partial(single_type, scenario, which))


def reweighted_design(scenario: Scenario, budgets: Floats) -> tuple[Floats, Floats]:
    """For a z-test on the estimate reweighted to the target: the counts with the least noise, and that test's loadings.

    The variance is sum(w^2 u / x), which a budget makes smallest at x in proportion to w sqrt(u / c).
    """
    mix = scenario.share * np.sqrt(scenario.variance / scenario.cost)
    price = float(mix @ scenario.cost)
    return np.outer(budgets / price, mix), np.outer(np.sqrt(budgets) / price, scenario.share)


def _values(exact: Exact, budgets: Floats, used: Flags, design: Callable[[Floats], Floats]) -> Floats:
    """Set-up costs come first. Under a t-test the design is rounded to a whole plan."""
    scenario = exact.scenario
    left = budgets - (used | (scenario.minimum > 0)) @ scenario.setup
    designs = design(np.maximum(left, 0))
    able = (left > 0) & (scenario.spent(designs) <= budgets * (1 + 10 * SLACK))
    if scenario.t_test:
        designs = np.array(
            [Lattice(scenario, b).rounded(x) * scenario.step for b, x in zip(budgets, designs, strict=True)]
        )
        able &= scenario.testable(designs)
    return np.where(able, exact.value(designs), np.nan)
