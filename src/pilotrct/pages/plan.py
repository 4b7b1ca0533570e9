"""A recruitment plan as one page."""

from pathlib import Path

import pandas as pd

from pilotrct.model.scenario import Scenario
from pilotrct.pages.html import data_uri, render
from pilotrct.pages.sections import Result, amount
from pilotrct.pages.words import describe_plan
from pilotrct.plots.budgets import composition, impact
from pilotrct.plots.theme import PINK, rendered, theme


def plan_page(scenario: Scenario, plan: Result, curves: pd.DataFrame) -> str:
    """`curves` is a frontier from `regime_curves`. The plots are SVG, so the browser's fonts draw any script."""
    marked = f"The pink line is this plan's budget, {amount(plan['budget'])}."
    captions = {
        impact: f"The optimal, single-type and representative designs at other budgets. {marked}",
        composition: f"Whom the optimal design recruits at other budgets. {marked}",
    }
    plots = []
    with theme():
        for draw, caption in captions.items():
            figure = draw(curves, plan["thresholds"])
            for axes in figure.axes:
                axes.axvline(plan["budget"], color="white", linewidth=3)
                axes.axvline(plan["budget"], color=PINK, linewidth=1.4)
            plots.append({"caption": caption, "image": data_uri(rendered(figure, "svg"), "svg+xml")})
    first, *rest = describe_plan(scenario, plan)
    return render(
        Path(__file__).parent / "templates/plan.html", title=first.title, first=first, sections=rest, plots=plots
    )
