"""The optimum and the two limiting designs over a range of budgets."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pilotrct.design.evaluate import efficiency
from pilotrct.errors import InputError
from pilotrct.model.scenario import Scenario
from pilotrct.objective.exact import Exact
from pilotrct.objective.index import leading_type
from pilotrct.search.feasible import representative, single_type
from pilotrct.search.optima import best_designs


def frontier(scenario: Scenario, budgets: ArrayLike) -> pd.DataFrame:
    """One row per budget, in the order given.

    `value` and `spent` describe the optimum, and `count: NAME` is its count of each type.
    `single_type_` and `representative_` columns give those designs' `value` and `efficiency`.
    """
    try:
        points = np.array(budgets, dtype=float).ravel()
    except (TypeError, ValueError):
        raise InputError("budgets: must be a sequence of numbers") from None
    for budget in points:
        scenario.checked_budget(budget)
    exact = Exact(scenario)
    samples, values = best_designs(scenario, points, exact)
    columns = {"budget": points, "value": values, "spent": np.minimum(samples @ scenario.cost, points)}
    rivals = {
        "single_type": single_type(scenario, leading_type(scenario).position, points),
        "representative": representative(scenario, points),
    }
    for name, designs in rivals.items():
        columns[f"{name}_value"] = exact.value(designs)
        columns[f"{name}_efficiency"] = efficiency(columns[f"{name}_value"], values, exact.random_continuation)
    return pd.DataFrame(columns | {f"count: {name}": samples[:, d] for d, name in enumerate(scenario.names)})
