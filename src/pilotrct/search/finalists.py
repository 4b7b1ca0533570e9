"""Whole plans that deserve an alpha of their own, from among those that a search tried at one alpha."""

import numpy as np
from scipy.special import ndtr, ndtri

from pilotrct.model.arrays import Floats
from pilotrct.model.scenario import Scenario
from pilotrct.objective.benefit import Benefit
from pilotrct.search import tuning


class Recorded(Benefit):
    """The whole net benefit, as a surface that remembers the best plans that it is asked about."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario, charged=True)
        self._asked: list[tuple[Floats, Floats]] = []

    def value(self, samples: Floats) -> Floats:
        values = super().value(samples) - (samples > 0) @ self.scenario.setup
        close = np.argsort(-values)[: tuning.REMEMBERED]
        self._asked.append((samples[close], values[close]))
        return np.asarray(values)

    def finalists(self, most_alpha: float | None) -> Floats:
        """The best plans are ranked again, each near its own best alpha.

        A parabola flatters a plan that is far from its peak, so each plan that stays in the race moves there and is
        measured again.
        """
        samples, values = map(np.concatenate, zip(*self._asked, strict=True))
        samples, first = np.unique(samples, axis=0, return_index=True)
        count = int(np.clip(tuning.WORK / 6 / self.effort, tuning.FINALISTS, tuning.REMEMBERED))
        samples = samples[np.argsort(-values[first], kind="stable")[:count]]
        if most_alpha is None:
            return np.asarray(samples[:1])
        racing, scores = np.arange(len(samples)), np.full(len(samples), -ndtri(self.scenario.pilot_alpha))
        for _ in range(tuning.HEATS):
            here, peaks, scores = self._parabolas(samples[racing], scores, -ndtri(most_alpha))
            order = np.argsort(-peaks, kind="stable")
            ahead = order[peaks[order] >= np.sort(here)[-tuning.FINALISTS :][0]]
            racing, scores = racing[ahead], scores[ahead]
        return np.asarray(samples[np.union1d(0, racing[: tuning.FINALISTS])])

    def _parabolas(self, samples: Floats, scores: Floats, lowest: float) -> tuple[Floats, Floats, Floats]:
        """Each plan's net benefit at its alpha's normal score; and the height and score of a fitted peak nearby."""
        laxer, here, stricter = (self.net(samples, ndtr(-scores - side * tuning.ALPHA_STEP)) for side in (-1, 0, 1))
        slope, bend = (stricter - laxer) / 2, np.maximum(2 * here - laxer - stricter, 1e-300)
        room = np.clip((scores - lowest) / tuning.ALPHA_STEP, 0, tuning.ALPHA_STEPS)
        move = np.clip(slope, -room * bend, tuning.ALPHA_STEPS * bend) / bend
        return here, here + np.maximum(slope * move - bend * move**2 / 2, 0), scores + move * tuning.ALPHA_STEP
