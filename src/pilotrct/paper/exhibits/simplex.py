"""The objective over every way of mixing three types."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pilotrct.model.arrays import Floats
from pilotrct.model.scenario import Scenario
from pilotrct.objective.exact import Exact
from pilotrct.objective.montecarlo import MonteCarlo
from pilotrct.search.optima import best_designs

_SHARES = ["share_1", "share_2", "share_3"]


def exact_simplex(scenario: Scenario, budgets: Sequence[float]) -> pd.DataFrame:
    """At each budget: a fine grid of mixes, the optimum and the target's shares, told apart by `point`."""
    optima = best_designs(scenario, np.array(budgets))[0]
    tables = []
    for budget, optimum in zip(budgets, optima, strict=True):
        points = {
            "grid": _lattice(48),
            "optimum": optimum[None] / optimum.sum(),
            "target": scenario.share[None],
        }
        tables += [
            pd.DataFrame(mixes, columns=_SHARES).assign(budget=budget, point=key) for key, mixes in points.items()
        ]
    table = pd.concat(tables, ignore_index=True)
    return table.assign(value=Exact(scenario).value(_samples(scenario, table)))


def monte_carlo_simplex(scenario: Scenario, budgets: Sequence[float], seed: int, draws: int) -> pd.DataFrame:
    grid = pd.DataFrame(_lattice(24), columns=_SHARES)
    table = pd.concat([grid.assign(budget=budget) for budget in budgets], ignore_index=True)
    estimate = MonteCarlo(scenario, draws=draws, replicates=4, seed=seed).estimate(_samples(scenario, table))
    return table.assign(value=estimate.value, standard_error=estimate.standard_error)


def _lattice(steps: int) -> Floats:
    return np.asarray(np.array([(i, j, steps - i - j) for i in range(steps + 1) for j in range(steps + 1 - i)]) / steps)


def _samples(scenario: Scenario, table: pd.DataFrame) -> Floats:
    mixes = table[_SHARES].to_numpy()
    return np.asarray(mixes * (table["budget"].to_numpy() / (mixes @ scenario.cost))[:, None])
