"""E[Y] and E[tau Y], by averaging over a weighted cloud of effects.

The closed form builds E[tau Y] out of the three vectors that Proposition 6 names, so it cannot test that proposition.
Here tau Y is evaluated point by point. Whitened, the effects have one axis along the follow-up's average, which gets a
fine rule, split where that test turns. On the other axes tau Y is a quadratic, for which two points each are exact.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import chdtri, ndtr, ndtri

from pilotrct.model.arrays import Floats
from pilotrct.model.prior import Draws, Mixture, Normal, Prior, StudentT
from pilotrct.model.scenario import Objective, Scenario
from pilotrct.objective.normal import tanh_sinh

_ALONG, _RADIAL = tanh_sinh(1 / 24), tanh_sinh(1 / 5)


def averages(scenario: Scenario) -> dict[Objective, tuple[Floats, float]]:
    """E[tau Y] and E[Y] under each objective."""
    loading = scenario.follow_up_share / scenario.standard_error(scenario.follow_up_size * scenario.follow_up_share)
    critical = -ndtri(scenario.follow_up_alpha)
    effects, weights = map(np.concatenate, zip(*_cloud(scenario.prior, loading, critical), strict=True))
    passes, target = ndtr(effects @ loading - critical), effects @ scenario.share
    paid = {each: weights * (passes if each.two_stage else 1) * (target if each.impact else 1) for each in Objective}
    return {each: (payoff @ effects, float(payoff.sum())) for each, payoff in paid.items()}


def _cloud(prior: Prior, loading: Floats, critical: float) -> Iterator[tuple[Floats, Floats]]:
    if isinstance(prior, Draws):
        yield prior.table, np.full(len(prior.table), 1 / len(prior.table))
    elif isinstance(prior, Mixture):
        for weight, part in zip(prior.weights, prior.components, strict=True):
            yield from ((effects, weight * mass) for effects, mass in _cloud(part, loading, critical))
    else:
        yield from _elliptical(prior, loading, critical)


def _elliptical(prior: Normal | StudentT, loading: Floats, critical: float) -> Iterator[tuple[Floats, Floats]]:
    factor = prior.covariance.colour(np.eye(len(loading)))
    first, *others = np.linalg.qr((factor @ loading)[:, None], mode="complete")[0].T @ factor
    across = np.sqrt(len(others)) * np.vstack([others, np.negative(others)])
    stretches, masses = np.ones(1), np.ones(1)
    if isinstance(prior, StudentT):
        stretches, masses = np.sqrt((prior.df - 2) / chdtri(prior.df, _RADIAL[0])), _RADIAL[1]
    nodes, weights = _ALONG
    for stretch, mass in zip(stretches, masses, strict=True):
        turn = np.clip((critical - prior.mean @ loading) / (stretch * first @ loading or 1), -6, 6)
        along = np.concatenate([ndtri(ndtr(turn) * nodes), -ndtri(ndtr(-turn) * nodes)])
        effects = prior.mean + stretch * (along[:, None, None] * first + across)
        sides = np.outer([ndtr(turn), ndtr(-turn)], weights)
        yield effects.reshape(-1, len(loading)), np.repeat(mass * sides / len(across), len(across))
