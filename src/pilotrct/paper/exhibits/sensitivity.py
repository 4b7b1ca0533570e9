"""How the case study's thresholds move when one input does."""

import statistics
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from pilotrct.design.thresholds import thresholds
from pilotrct.inputs.load import from_mapping
from pilotrct.model.scenario import Scenario
from pilotrct.objective.exact import Exact
from pilotrct.paper.calibration import calibrate
from pilotrct.paper.config import CaseStudy, Sensitivity
from pilotrct.search.optima import best_designs


def varied(case: CaseStudy, axis: str, x: float) -> Scenario:
    """The case study with one input set to x."""
    middle = statistics.median(case.prior_means)
    changes: dict[str, dict[str, Any]] = {
        "common_correlation": {"prior_correlation": x},
        "mean_spread": {"prior_means": [middle + x * (mean - middle) for mean in case.prior_means]},
        "df": {},
    }
    data = calibrate(case.model_copy(update=changes.get(axis, {axis: x})))
    if axis == "df":
        data["prior"] |= {"family": "student_t", "df": x}
    return from_mapping(data, Path("sensitivity"))


def sensitivity_shard(case: CaseStudy, grid: Sensitivity, shard: int) -> pd.DataFrame:
    """Every `grid.shards`-th point of each axis. `baseline` is the case study's own value on that axis."""
    baselines = case.model_dump() | {
        "common_correlation": case.prior_correlation,
        "mean_spread": 1,
        "df": None,
    }
    rows = []
    for axis, listed in grid.axes:
        spread = np.geomspace if axis == "df" else np.linspace
        between = spread(min(listed), max(listed), grid.shards * grid.points_per_shard + 2)[1:-1]
        points = np.unique([*listed, *np.round(between, 12)])
        for x in points[shard :: grid.shards].tolist():
            rows.append({"axis": axis, "x": x, "baseline": baselines[axis]} | _turning(case, axis, x))
    return pd.DataFrame(rows)


def gather(shards: Iterable[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(shards).sort_values(["axis", "x"], ignore_index=True)


def highlights(case: CaseStudy) -> dict[str, Any]:
    """What rounding the standard error hides, equal prior means, and running no pilot at all."""
    written = Decimal(repr(case.standard_error))
    half_digit = Decimal(5).scaleb(int(written.as_tuple().exponent) - 1)
    ends = [float(written - half_digit), float(written + half_digit)]
    scenario = varied(case, "mean_spread", 1)
    exact = Exact(scenario)

    def best(budget: float) -> float:
        return float(best_designs(scenario, np.array([budget]), exact)[1][0])

    low, high = 1e-6 * scenario.natural_budget, 1e10 * scenario.natural_budget
    break_even = None
    if best(low) < exact.no_pilot < best(high):
        break_even = float(np.exp(brentq(lambda x: best(np.exp(x)) - exact.no_pilot, np.log(low), np.log(high))))
    return {
        "standard_error": case.standard_error,
        "rounding": [{"standard_error": end} | _turning(case, "standard_error", end) for end in ends],
        "equal_means": {"mean": statistics.median(case.prior_means)} | _turning(case, "mean_spread", 0),
        "no_pilot": exact.no_pilot,
        "oracle": exact.oracle,
        "follow_up_size": case.students,
        "best_at_follow_up_size": best(case.students),
        "break_even_budget": break_even,
    }


def _turning(case: CaseStudy, axis: str, x: float) -> dict[str, float | None]:
    found = thresholds(varied(case, axis, x))
    return {"single_type_until": found.single_type_until, "representative_from": found.representative_from}
