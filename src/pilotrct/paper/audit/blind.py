"""Searches that do not start at a theorem's answer, as the library's own search does."""

from collections.abc import Sequence

import numpy as np

from pilotrct.model.arrays import Floats
from pilotrct.model.scenario import Scenario
from pilotrct.objective.surface import Surface
from pilotrct.search.optima import climbed

NEAR_AND_FAR = ((0.5, 0.1), (0.98, 0.98))
"""For each set of starts: how far a mix leans towards one type, and the part of the budget that it spends."""
FAR = ((0.5, 1e-3),)


def blind_optima(
    scenario: Scenario, surface: Surface, budgets: Floats, kinds: Sequence[tuple[float, float]] = NEAR_AND_FAR
) -> tuple[Floats, Floats]:
    """The best design at each budget, (n, D), and its value.

    Every start is a mix of all types that leaves money unspent. Each type is leant towards in turn, so that no basin
    is missed and none is favoured.
    """
    types, starts = len(scenario.names), []
    for lean, spend in kinds:
        mixes = lean * np.eye(types) + (1 - lean) / types
        starts.append(spend * budgets[:, None, None] * mixes / (mixes @ scenario.cost)[:, None])
    samples, values = climbed(scenario, surface, np.concatenate(starts, axis=1), budgets)
    return samples[:, 0], values[:, 0]
