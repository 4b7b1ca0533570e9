"""Where the local ascents begin. For n budgets, starts are (n, m, D) and need not be feasible."""

import numpy as np

from pilotrct.model.arrays import Floats
from pilotrct.model.prior import Draws, Mixture
from pilotrct.model.scenario import Scenario
from pilotrct.objective.surface import Surface
from pilotrct.search import tuning
from pilotrct.search.feasible import affordable, representative, spare_budget


def is_rugged(scenario: Scenario) -> bool:
    """Limits and lumpy priors add local optima that no single-type start leads to."""
    return scenario.has_limits or type(scenario.prior) in (Mixture, Draws)


def first_starts(scenario: Scenario, surface: Surface, budgets: Floats) -> Floats:
    types = len(scenario.names)
    wide = types > tuning.WIDE
    starts = [
        single_types(scenario, surface, budgets, tuning.WIDE_SINGLES if wide else types),
        representative(scenario, budgets)[:, None],
    ]
    if not scenario.objective.impact or scenario.has_limits:
        starts.append(np.tile(scenario.minimum, (len(budgets), 1, 1)))  # the least allowed can be best
    if is_rugged(scenario):
        count = min(tuning.SCATTERED_BASE + tuning.SCATTERED_PER_TYPE * types, tuning.SCATTERED_MOST)
        starts.append(_scattered(scenario, budgets, tuning.WIDE_SCATTERED if wide else count))
    return np.concatenate(starts, axis=1)


def single_types(scenario: Scenario, surface: Surface, budgets: Floats, count: int) -> Floats:
    """The minimums and then one type as far as it goes, for the `count` types that do best alone."""
    types, room = np.arange(len(scenario.names)), affordable(scenario, budgets)
    chosen = np.tile(types, (len(budgets), 1))
    if count < len(types):
        values = np.array([surface.single_type_values(scenario.minimum + row) for row in room])
        chosen = np.argsort(-values, axis=1, kind="stable")[:, :count]
    return np.asarray(scenario.minimum + (chosen[:, :, None] == types) * room[:, None])


def neighbours(best: Floats) -> Floats:
    """Each design, (n, D), with one type dropped, with one raised a little or a lot, and scaled down."""
    unit, size = np.eye(best.shape[1]), best.sum(axis=1)[:, None, None]
    best = best[:, None]
    raised = [(1 - part) * best + part * size * unit for part in tuning.RAISED]
    return np.concatenate([best * (1 - unit), *raised, *(best / factor for factor in tuning.SHRUNK)], axis=1)


def _scattered(scenario: Scenario, budgets: Floats, count: int) -> Floats:
    """Fixed pseudo-random mixes, half of them at a fraction of the budget."""
    rng = np.random.default_rng(0)
    spare = spare_budget(scenario, budgets)
    mixes = rng.dirichlet(np.full(len(scenario.names), tuning.SCATTERED_EVENNESS), count) / scenario.cost
    spend = np.where(np.arange(count) % 2, 1, 10 ** rng.uniform(-tuning.SCATTERED_DECADES, 0, count))
    extra = np.minimum(spare[:, None, None] * mixes, affordable(scenario, budgets)[:, None])
    return np.asarray(scenario.minimum + extra * spend[:, None])
