"""The global optimum in practice: local ascent from starts that cover the known traps."""

from dataclasses import dataclass

import numpy as np

from pilotrct.design.ascent import ascend
from pilotrct.design.feasible import affordable, project, representative
from pilotrct.model.arrays import Floats
from pilotrct.model.prior import Draws, Mixture
from pilotrct.model.scenario import Scenario
from pilotrct.objective.exact import Exact
from pilotrct.objective.surface import Surface

_BATCH = 2**17
"""Numbers in one batch of starts."""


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

    `surface` replaces the exact objective, for instance by a `MonteCarlo` with a custom payoff.
    """
    budget = scenario.checked_budget(budget)
    samples, values = best_designs(scenario, np.array([budget]), surface)
    return as_design(scenario, samples[0], values[0], budget)


def as_design(scenario: Scenario, counts: Floats, value: float, budget: float) -> Design:
    spent = min(float(counts @ scenario.cost), budget)
    attained = bool(counts.sum() > 2 * _vanishing_size(scenario, np.array([budget]))[0])
    return Design(float(value), scenario.named(counts), spent, budget, attained)


def best_designs(
    scenario: Scenario, budgets: Floats, surface: Surface | None = None
) -> tuple[Floats, Floats]:
    """The optimum at each budget, (n, D), and its value, (n,)."""
    surface = surface or Exact(scenario)
    types = len(scenario.names)
    step = max(_BATCH // (types * (_vertex_count(types) + 1)), 1)
    best_samples, best_values = np.empty((len(budgets), types)), np.empty(len(budgets))
    for start in range(0, len(budgets), step):
        batch = slice(start, start + step)
        samples, values = local_optima(scenario, surface, budgets[batch])
        best_samples[batch], best_values[batch] = samples[:, 0], values[:, 0]
    return best_samples, best_values


def local_optima(scenario: Scenario, surface: Surface, budgets: Floats) -> tuple[Floats, Floats]:
    """Where the ascent from each of m starts ends, (n, m, D), and the values there, (n, m). Best first."""
    starts = np.concatenate(_starts(scenario, surface, budgets), axis=1)
    count, per_budget, types = starts.shape
    repeated = np.repeat(budgets, per_budget)
    samples, values = ascend(
        scenario, surface, project(scenario, starts.reshape(-1, types), repeated), repeated
    )
    empty = ~samples.any(axis=1)
    if empty.any():
        which = int(np.argmax(scenario.maximum))
        samples[empty, which] = np.minimum(
            _vanishing_size(scenario, repeated[empty]), scenario.maximum[which]
        )
        values[empty] = surface.value(samples[empty])
    values = values.reshape(count, per_budget)
    # Among designs that tie to rounding error the earliest start wins, so a single-type one if any does.
    top = values.max(axis=1, keepdims=True)
    order = (
        np.arange(count)[:, None],
        np.argsort(-np.minimum(values, top - 1e-14 * np.abs(top)), kind="stable"),
    )
    return samples.reshape(starts.shape)[order], values[order]


def _vanishing_size(scenario: Scenario, budgets: Floats) -> Floats:
    return 1e-26 * np.minimum(scenario.natural_size, budgets / scenario.cost.max())


def _vertex_count(types: int) -> int:
    """Every single-type design is a start up to 128 types; beyond that, the most valuable ones."""
    return min(types, max(2**14 // types, 12))


def _starts(scenario: Scenario, surface: Surface, budgets: Floats) -> list[Floats]:
    """Families of starts, each (n, m, D). They need not be feasible."""
    types, low = len(scenario.names), scenario.minimum
    room = affordable(scenario, budgets)
    count = _vertex_count(types)
    chosen = np.tile(np.arange(types), (len(budgets), 1))
    if count < types:
        values = np.array([surface.single_type_values(row + low) for row in room])
        chosen = np.argsort(-values, axis=1, kind="stable")[:, :count]
    vertices = (chosen[:, :, None] == np.arange(types)) * room[:, None]
    starts = [low + vertices, representative(scenario, budgets)[:, None]]
    if not scenario.objective.impact or scenario.has_limits:
        starts.append(np.tile(low, (len(budgets), 1, 1)))  # recruiting no more than is required can be best
    if scenario.has_limits or isinstance(scenario.prior, Mixture | Draws):
        starts.append(low + _scattered(scenario, room, budgets, count))
    return starts


def _scattered(scenario: Scenario, room: Floats, budgets: Floats, count: int) -> Floats:
    """Fixed pseudo-random mixes at assorted spends, for the optima that limits and lumpy priors add."""
    rng = np.random.default_rng(0)
    count = min(2 * count + 8, 32) if len(scenario.names) <= 128 else 4
    spare = np.maximum(budgets - scenario.cost @ scenario.minimum, 0)
    mixes = rng.dirichlet(np.full(len(scenario.names), 0.5), count) / scenario.cost
    spend = np.where(np.arange(count) % 2, 1, 10 ** rng.uniform(-2.5, 0, count))
    return np.minimum(spare[:, None, None] * mixes, room[:, None]) * spend[:, None]
