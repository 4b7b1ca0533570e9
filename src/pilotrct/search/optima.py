"""The global optimum in practice: local ascent from starts that cover the known traps."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pilotrct.model.arrays import Flags, Floats, Indices
from pilotrct.model.prior import Draws, Hierarchy
from pilotrct.model.scenario import Scenario
from pilotrct.objective.exact import Exact
from pilotrct.objective.surface import Surface
from pilotrct.search import tuning
from pilotrct.search.ascent import ascend
from pilotrct.search.feasible import project
from pilotrct.search.starts import first_starts, is_rugged, neighbours, single_types


def best_designs(
    scenario: Scenario, budgets: Floats, surface: Surface | None = None, open_types: Flags | None = None
) -> tuple[Floats, Floats]:
    """The optimum of a smooth scenario at each budget, (n, D), and its value. Only `open_types` may be used."""
    surface = surface or Exact(scenario)
    types = len(scenario.names)
    step = max(tuning.BATCH // (types * min(types, tuning.WIDE)), 1)
    best_samples, best_values = np.empty((len(budgets), types)), np.empty(len(budgets))
    for start in range(0, len(budgets), step):
        batch = slice(start, start + step)
        samples, values, *_ = local_optima(
            scenario, surface, budgets[batch], None if open_types is None else open_types[batch]
        )
        best_samples[batch], best_values[batch] = samples[:, 0], values[:, 0]
    return best_samples, best_values


class Optima(NamedTuple):
    """For each of n budgets: m local optima, (n, m, D), best first, and their values, (n, m).

    Of the independent `starts` that were climbed to the end, `agreeing`, (n,), reached the best.
    """

    samples: Floats
    values: Floats
    starts: int
    agreeing: Indices


def local_optima(scenario: Scenario, surface: Surface, budgets: Floats, open_types: Flags | None = None) -> Optima:
    """A large problem first shortlists its starts cheaply: under a cheaper prior, or by a few rounds of ascent.

    A small rugged one tries again from around its best.
    """
    wide = len(scenario.names) > tuning.WIDE
    if isinstance(surface, Exact) and (cheap := stand_in(scenario)):
        rough = local_optima(cheap, Exact(cheap), budgets, open_types)
        starts = np.concatenate([single_types(scenario, surface, budgets, 1), _distinct(*rough[:2])], axis=1)
        samples, values = climbed(scenario, surface, starts, budgets, open_types, rounds=0)
        rows, ranks = np.nonzero(values >= values[:, :1] - tuning.CONTENDERS * np.abs(values[:, :1]))
        allowed = None if open_types is None else open_types[rows]
        ends, heights = climbed(scenario, surface, samples[rows, ranks, None], budgets[rows], allowed)
        samples[rows, ranks], values[rows, ranks] = ends[:, 0], heights[:, 0]
        return Optima(*_ranked(samples, values), rough.starts, rough.agreeing)
    starts = first_starts(scenario, surface, budgets)
    if wide:
        starts = _distinct(*climbed(scenario, surface, starts, budgets, open_types, tuning.WIDE_ROUNDS))
    samples, values = climbed(scenario, surface, starts, budgets, open_types)
    independent = values
    if is_rugged(scenario) and not wide:
        lumpy = isinstance(scenario.prior, Draws) and len(scenario.prior.table) <= tuning.FEW_DRAWS
        centres = _distinct(samples, values) if lumpy else samples[:, :1]
        around = np.concatenate([neighbours(centres[:, at]) for at in range(centres.shape[1])], axis=1)
        more, more_values = climbed(scenario, surface, around, budgets, open_types)
        samples, values = _ranked(
            np.concatenate([samples, more], axis=1), np.concatenate([values, more_values], axis=1)
        )
    agreeing = np.isclose(independent, values[:, :1], rtol=tuning.SAME_OPTIMUM, atol=0).sum(axis=1)
    return Optima(samples, values, starts.shape[1], agreeing)


def stand_in(scenario: Scenario) -> Scenario | None:
    """With a cheaper prior that has much the same optima, if this one is costly."""
    prior = scenario.prior
    if isinstance(prior, Draws) and len(prior.table) > 2 * tuning.THINNED:
        return replace(scenario, prior=prior.thinned(tuning.THINNED))
    if isinstance(prior, Hierarchy) and prior.coarse:
        return replace(scenario, prior=prior.coarse)
    return None


def climbed(
    scenario: Scenario,
    surface: Surface,
    starts: Floats,
    budgets: Floats,
    open_types: Flags | None = None,
    rounds: int = tuning.ROUNDS,
) -> tuple[Floats, Floats]:
    """Where each of these starts, (n, m, D), leads, and the values there. Best first."""
    repeated = np.repeat(budgets, starts.shape[1])
    allowed = np.broadcast_to(True if open_types is None else open_types[:, None], starts.shape).reshape(
        len(repeated), -1
    )
    feasible = project(scenario, starts.reshape(allowed.shape) * allowed, repeated) * allowed
    step = max(tuning.BATCH // len(scenario.names), 1)
    batches = [slice(start, start + step) for start in range(0, len(repeated), step)]
    ends = [ascend(scenario, surface, feasible[rows], repeated[rows], rounds, allowed[rows]) for rows in batches]
    samples, values = (np.concatenate(part) for part in zip(*ends, strict=True))
    empty = ~samples.any(axis=1)
    if empty.any():
        samples[empty, np.where(allowed[empty], scenario.maximum, -1).argmax(axis=1)] = vanishing_size(
            scenario, repeated[empty]
        )
        values[empty] = surface.value(samples[empty])
    return _ranked(samples.reshape(starts.shape), values.reshape(starts.shape[:2]))


def _ranked(samples: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Among designs that tie to rounding error the earliest wins, so a single-type one if any does."""
    top = values.max(axis=1, keepdims=True)
    order = np.argsort(-np.minimum(values, top - tuning.RESOLUTION * np.abs(top)), kind="stable")
    rows = np.arange(len(values))[:, None]
    return samples[rows, order], values[rows, order]


def _distinct(samples: Floats, values: Floats) -> Floats:
    """The best few of the ranked designs, passing over those that only repeat the one before."""
    repeats = np.abs(np.diff(values, axis=1, prepend=np.inf)) <= tuning.SAME_OPTIMUM * np.abs(values)
    count = min(int((~repeats).sum(axis=1).max()), tuning.SHORTLIST)
    return samples[np.arange(len(values))[:, None], np.argsort(repeats, axis=1, kind="stable")[:, :count]]


def vanishing_size(scenario: Scenario, budgets: Floats) -> Floats:
    return np.asarray(1e-26 * np.minimum(scenario.natural_size, budgets / scenario.cost.max()))
