"""Seeded random problems on which to try a theorem."""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pilotrct.model.arrays import Floats
from pilotrct.model.covariance import Covariance
from pilotrct.model.prior import Draws, Mixture, Normal, Prior, StudentT
from pilotrct.model.scenario import Scenario
from pilotrct.paper.audit.shapes import SHAPES, Shape

ELLIPTICAL = ("normal", "student_t")
WITH_DENSITY = (*ELLIPTICAL, "mixture")
FAMILIES = (*WITH_DENSITY, "draws")


@dataclass(frozen=True)
class Problems:
    count: int
    seed: int

    def draw(
        self,
        purpose: str,
        families: Sequence[str] = FAMILIES,
        fewest_types: int = 2,
        shapes: Sequence[Shape] = SHAPES,
    ) -> Iterator[tuple[Scenario, np.random.Generator]]:
        """Problems of up to six types, each with a generator for whatever else its check needs.

        They cycle through the families and the shapes, whose numbers have no common factor.
        """
        for number in range(self.count):
            rng = np.random.default_rng([self.seed, zlib.crc32(purpose.encode()), number])
            scenario = random_scenario(rng, int(rng.integers(fewest_types, 7)), families[number % len(families)])
            yield shapes[number % len(shapes)](scenario), rng


def random_scenario(rng: np.random.Generator, types: int, family: str) -> Scenario:
    """Unequal costs and shares and a non-representative follow-up, in outcome standard deviations."""
    return Scenario(
        names=tuple(f"type {number + 1}" for number in range(types)),
        share=rng.dirichlet(np.full(types, 3.0)),
        follow_up_share=rng.dirichlet(np.full(types, 3.0)),
        cost=np.exp(rng.uniform(-1, 2, types)),
        minimum=np.zeros(types),
        maximum=np.full(types, np.inf),
        prior=_random_prior(rng, types, family),
        precision=0.25,
        pilot_alpha=float(rng.choice([0.025, 0.05, 0.1])),
        follow_up_size=float(rng.choice([1000, 4000, 8000])),
        follow_up_alpha=0.025,
    )


def random_mixes(scenario: Scenario, rng: np.random.Generator, count: int) -> Floats:
    """Samples that each cost 1, spread over the whole simplex. (count, D)."""
    return rng.dirichlet(np.full(len(scenario.names), 0.7), count) / scenario.cost


def _random_prior(rng: np.random.Generator, types: int, family: str) -> Prior:
    loadings = rng.normal(0.4, 1, (types, types + 2))
    loadings /= np.linalg.norm(loadings, axis=1, keepdims=True)
    mean, covariance = (
        rng.normal(0.04, 0.08, types),
        Covariance(rng.uniform(0.1, 0.4, types), loadings @ loadings.T),
    )
    if family == "normal":
        return Normal(mean, covariance)
    if family == "student_t":  # heavy tails, but with the fourth moment that the theorems ask for
        return StudentT(mean, covariance, float(rng.uniform(4.5, 10)))
    if family == "mixture":  # skewed: most interventions do next to nothing, and the rest tend to help
        idle, weight = Normal(0 * mean, Covariance(np.full(types, 0.05), 0.0)), rng.uniform(0.4, 0.8)
        return Mixture(np.array([weight, 1 - weight]), (idle, Normal(mean + 0.15, covariance)))
    log_normal = np.exp(0.8 * rng.normal(size=(256, types + 2)) @ loadings.T)
    return Draws(mean + covariance.sd * (log_normal - np.exp(0.32)) / 1.3)
