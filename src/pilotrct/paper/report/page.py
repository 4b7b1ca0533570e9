"""The referee's page. Every number in it comes from a built file."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from pilotrct.model.scenario import Objective
from pilotrct.pages.html import data_uri, render

_VERDICTS = {
    "differs": "Our result disagrees with the paper's.",
    "reproduced": "A published number, computed here to within the tolerance.",
    "overstated": "False as worded, and true under the conditions of the theorem behind it.",
    "consistent": "A statement that survived its numerical check. That is evidence, not proof.",
    "not_checkable": "Nothing here can test it; the reason is given.",
}
_INPUTS = {
    "standard_error": "Follow-up standard error",
    "prior_sd": "Prior standard deviation",
    "common_correlation": "Prior correlation",
    "mean_spread": "Spread of the prior means",
    "alpha": "Alpha of both tests",
    "df": "Student-t degrees of freedom",
}


def report_page(
    *,
    claims: pd.DataFrame,
    sensitivity: pd.DataFrame,
    highlights: Mapping[str, Any],
    monte_carlo: pd.DataFrame,
    components: pd.DataFrame,
    figures: Mapping[str, Mapping[str, Any]],
    provenance: Mapping[str, Any],
) -> str:
    """`figures` maps a name to its `title`, `caption` and `png` bytes."""
    rows = claims.to_dict("records")
    ends = [
        sensitivity[sensitivity["axis"] == axis].iloc[[0, -1]].assign(label=label) for axis, label in _INPUTS.items()
    ]
    return render(
        Path(__file__).parent / "templates/report.html",
        title="Audit of “When Representative Samples Produce Worse Outcomes”",
        claims=rows,
        verdicts={
            key: (meaning, [row for row in rows if row["verdict"] == key and row["source"] == "paper"])
            for key, meaning in _VERDICTS.items()
        },
        ranges=[pair.to_dict("records") for pair in ends],
        highlights=highlights,
        monte_carlo={
            "cells": len(monte_carlo),
            "agreeing": int(monte_carlo["agrees"].sum()),
            "replicates": int(monte_carlo["replicates"].iloc[0]),
            "largest_miss": (monte_carlo["estimate"] - monte_carlo["exact"]).abs().max(),
        },
        components=[row | {"label": Objective(row["objective"]).label} for row in components.to_dict("records")],
        figures={name: {**figure, "image": data_uri(figure["png"], "png")} for name, figure in figures.items()},
        provenance=provenance,
    )
