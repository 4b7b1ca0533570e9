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
        """The best plans are ranked again, by a parabola through their values at three alphas."""
        samples, values = map(np.concatenate, zip(*self._asked, strict=True))
        samples, first = np.unique(samples, axis=0, return_index=True)
        count = int(np.clip(tuning.WORK / 6 / self.effort, tuning.FINALISTS, tuning.REMEMBERED))
        close = np.argsort(-values[first], kind="stable")[:count]
        samples, here = samples[close], values[first][close]
        if most_alpha is None:
            return np.asarray(samples[:1])
        score = -ndtri(self.scenario.pilot_alpha)
        laxer, stricter = (self.net(samples, float(ndtr(-score - side * tuning.ALPHA_STEP))) for side in (-1, 1))
        slope, bend = (stricter - laxer) / 2, np.maximum(2 * here - laxer - stricter, 1e-300)
        room = min((score + ndtri(most_alpha)) / tuning.ALPHA_STEP, 3)
        move = np.clip(slope, -room * bend, 3 * bend) / bend
        peaks = here + slope * move - bend * move**2 / 2
        return np.asarray(samples[np.union1d(0, np.argsort(-peaks, kind="stable")[: tuning.FINALISTS])])
