"""The values that any pilot is measured against."""

from dataclasses import dataclass

from pilotrct.model.scenario import Sample, Scenario
from pilotrct.objective.exact import Exact


@dataclass(frozen=True)
class ReferenceValues:
    """random_continuation: a lottery that continues with probability alpha1.
    no_pilot: always continue; the paper's follow-up-only value.
    noise_free: an infinitely large pilot with a given mix.
    oracle: continue exactly when it pays.
    """

    random_continuation: float
    no_pilot: float
    noise_free: float
    oracle: float


def reference_values(scenario: Scenario, sample: Sample | None = None) -> ReferenceValues:
    """`sample` gives the mix of the noise-free pilot, which is representative by default."""
    exact = Exact(scenario)
    mix = scenario.share if sample is None else scenario.smooth().counts(sample)
    noise_free = float(exact.noise_free(mix[None])[0])
    return ReferenceValues(exact.random_continuation, exact.no_pilot, noise_free, exact.oracle)
