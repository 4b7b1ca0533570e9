"""How a decision looks at other spends and other stakes."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from pilotrct.model.arrays import Flags, Floats
from pilotrct.model.changes import brief
from pilotrct.model.scenario import Scenario
from pilotrct.objective.benefit import Benefit
from pilotrct.search import tuning
from pilotrct.search.lattice import Lattice
from pilotrct.search.stakes import Freedom, Pilot, ladder, spend_ladder

_ALPHAS = ndtr(-np.linspace(-2.4, 3.6, 31))
_RESIZED = np.geomspace(1 / 16, 16, 9)
_FACTORS = np.geomspace(1e-3, 1e3, 2401)
"""Of `value_per_effect`. A choice that holds over all of them on one side has no limit there."""


class Outlook(NamedTuple):
    """`curve` has lists of the `spent`, and the net benefit with `alpha_chosen` and `alpha_stated`."""

    curve: dict[str, list[float]]
    value_per_effect_range: list[float | None]


def outlook(scenario: Scenario, freedom: Freedom, pilots: list[Pilot], alone: Scenario, choice: int) -> Outlook:
    """`pilots` are the best with alpha chosen and as stated, if any can be had. `alone` has the follow-up for no pilot.

    `choice` is 0 to stop, 1 for a follow-up and 2 for a pilot. Every option's net benefit is a line in
    `value_per_effect`, so the choice changes where the upper envelope of many such lines changes hands.
    """
    assert scenario.stakes and freedom.most_alpha
    value = scenario.stakes.value_per_effect
    resized = _RESIZED if freedom.resize else np.ones(1)
    alone = replace(alone, prior=brief(alone.prior))
    lines = [Benefit(alone.with_follow_up(each * alone.follow_up_size)).parts_without_pilot for each in resized]
    options = [0 * _FACTORS, _highest(*np.transpose(lines))]
    curve: dict[str, list[float]] = {"spent": [], "alpha_chosen": [], "alpha_stated": []}
    if pilots:
        plans, scenario = _plans(scenario, pilots), replace(scenario, prior=brief(scenario.prior))
        best, stated = (replace(pilot.scenario, prior=scenario.prior) for pilot in pilots)
        spent, nets = (
            scenario.spent(plans),
            [freedom.settled(best, plans)[1], Benefit(stated).net(plans, stated.pilot_alpha)],
        )
        # At each spend, the most benefit that any plan up to that price brings.
        benefits = np.maximum.accumulate(nets + spent, axis=1)
        kept, last = (nets + spent >= benefits).any(axis=0), np.diff(spent, append=np.inf) > 1e-9 * spent
        curve = {key: column[last].tolist() for key, column in zip(curve, [spent, *(benefits - spent)], strict=True)}
        alphas = np.unique(np.minimum([*_ALPHAS, best.pilot_alpha], freedom.most_alpha))
        samples, levels = np.repeat(plans[kept], len(alphas), axis=0), np.tile(alphas, kept.sum())
        parts = [
            Benefit(scenario.with_follow_up(each * best.follow_up_size)).parts(samples, levels) for each in resized
        ]
        options.append(np.max([_highest(worth, cost + scenario.spent(samples)) for worth, cost in parts], axis=0))
    other = np.argmax(options, axis=0) != choice
    sides = _FACTORS[other & (_FACTORS < 0.999)][::-1], _FACTORS[other & (_FACTORS > 1.001)]
    return Outlook(curve, [float(f"{value * side[0]:.3g}") if len(side) else None for side in sides])


def _highest(worth: Floats, cost: Floats) -> Floats:
    return np.asarray((_FACTORS[:, None] * worth - cost).max(axis=1))


def _plans(scenario: Scenario, pilots: list[Pilot]) -> Floats:
    """Good whole plans at many spends, cheapest first. With set-up costs, from the sets of types that matter most."""
    spends, best = spend_ladder(scenario), pilots[0]
    spends = np.unique(
        [*spends, *np.minimum(scenario.spent(best.counts) * np.geomspace(0.15, 4, 16), spends[-1]).clip(spends[0])]
    )
    sets: list[Flags | None] = [None]
    if scenario.setup.any():
        free = (scenario.setup == 0) | (scenario.minimum > 0)
        used = np.argsort(-best.counts * scenario.cost, kind="stable")[: min(np.count_nonzero(best.counts), 6)]
        nested = [np.isin(np.arange(len(free)), used[:count]) for count in range(1, len(used) + 1)]
        alone = used[:, None] == np.arange(len(free))
        sets = list(
            np.unique([free | each for each in [*nested, *alone, *(pilot.counts > 0 for pilot in pilots)]], axis=0)
        )
    lattice = Lattice(scenario, float(spends[-1]))
    alphas = {min(best.scenario.pilot_alpha, tuning.SCREEN_ALPHA), scenario.pilot_alpha}
    ladders = [ladder(best.scenario, alpha, spends, each) for alpha in sorted(alphas) for each in sets]
    rounded = map(lattice.rounded, np.concatenate(ladders))
    plans = np.unique([*rounded, lattice.smallest(), *(pilot.counts / lattice.step for pilot in pilots)], axis=0)
    plans = plans[lattice.feasible(plans)] * lattice.step
    return np.asarray(plans[np.argsort(scenario.spent(plans), kind="stable")])
