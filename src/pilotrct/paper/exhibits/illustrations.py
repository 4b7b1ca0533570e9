"""Data for Figures 4 and 5 and Table 1."""

import numpy as np
import pandas as pd

from pilotrct.model.scenario import Objective, Scenario
from pilotrct.objective.index import decomposition_of, small_budget_index
from pilotrct.paper.config import Boundaries, Illustration
from pilotrct.paper.cubature import averages


def decision_regions(setting: Boundaries) -> pd.DataFrame:
    """The plane of two effects as wedges, by what a noise-free pilot decides there.

    Both boundaries pass through the origin, so a wedge is two angles, in degrees from the first axis.
    """
    rows, target = [], np.array(setting.shares) / sum(setting.shares)
    pilots = {
        "representative": target,
        "non-representative": np.array(setting.pilot_shares) / sum(setting.pilot_shares),
    }
    for name, pilot in pilots.items():
        target_edge, pilot_edge = (np.degrees(np.arctan2(mix[0], -mix[1])) for mix in (target, pilot))
        edges = np.unique([target_edge, pilot_edge, target_edge + 180, pilot_edge + 180])
        for start, end in zip(edges, [*edges[1:], edges[0] + 360], strict=True):
            middle = np.radians((start + end) / 2)
            inside = np.array([np.cos(middle), np.sin(middle)])
            rows.append(
                {
                    "pilot": name,
                    "pilot_share_1": pilot[0],
                    "target_share_1": target[0],
                    "pilot_boundary": pilot_edge,
                    "target_boundary": target_edge,
                    "start": start,
                    "end": end,
                    "continues": pilot @ inside > 0,
                    "helpful": target @ inside > 0,
                }
            )
    return pd.DataFrame(rows)


def index_curves(setting: Illustration) -> pd.DataFrame:
    """Both types' indices as the correlation varies, and as the second type's mean does."""
    changes = [("correlation", x, {"rho": x}) for x in np.linspace(0, 1, 51).tolist()]
    changes += [("second_mean", x, {"means": [setting.means[0], x]}) for x in np.linspace(0, 1, 51).tolist()]
    rows = []
    for axis, x, change in changes:
        scenario = setting.model_copy(update=change).scenario()
        for name, share, index in zip(scenario.names, scenario.share, small_budget_index(scenario), strict=True):
            rows.append({"axis": axis, "x": x, "type": name, "share": share, "index": index})
    return pd.DataFrame(rows)


def objective_components(scenario: Scenario) -> pd.DataFrame:
    """Table 1: each objective's three weights, and whether each is more than rounding error."""
    rows, found = [], averages(scenario)
    for objective in sorted(Objective, key=lambda each: (each.impact, each.two_stage)):
        parts = decomposition_of(scenario, *found[objective])
        weights = {"mean": parts.w1, "cov_ate2": parts.w2, "cov_ate3": parts.w3}
        ticks = dict(zip(weights, parts.components, strict=True))
        shown = {f"weight_{name}": weight * ticks[name] + 0.0 for name, weight in weights.items()}
        rows.append({"objective": objective.value} | ticks | shown)
    return pd.DataFrame(rows)
