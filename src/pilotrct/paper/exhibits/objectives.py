"""The case study's frontier under each objective."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from pilotrct.design.curves import regime_curves
from pilotrct.model.scenario import Objective, Scenario


def objective_curves(scenario: Scenario, turning: Mapping[str, Any], points: int) -> pd.DataFrame:
    """The same budgets under each of the four objectives."""
    tables = [regime_curves(replace(scenario, objective=each), turning, points) for each in Objective]
    return pd.concat(tables, ignore_index=True)
