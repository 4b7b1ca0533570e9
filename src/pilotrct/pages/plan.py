"""A recruitment plan, or a decision, as one page."""

from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from pilotrct.design.show import understood
from pilotrct.model.scenario import Scenario
from pilotrct.pages.decision import OPTIONS, describe_decision
from pilotrct.pages.html import data_uri, render
from pilotrct.pages.sections import Result, Section, amount
from pilotrct.pages.words import describe_plan
from pilotrct.plots.budgets import composition, impact
from pilotrct.plots.decision import net_benefit
from pilotrct.plots.forest import MOST_TYPES, forest
from pilotrct.plots.theme import PINK, rendered, theme


def plan_page(scenario: Scenario, plan: Result, curves: pd.DataFrame) -> str:
    """`curves` is a frontier from `regime_curves`. The plots are SVG, so the browser's fonts draw any script."""
    marked = f"The pink line is this plan's budget, {amount(plan['budget'])}."
    if not scenario.is_smooth:
        marked += " The curves allow for set-up costs and the t-test, and the marked thresholds do not."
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
            plots.append(_plot(figure, caption))
    return _page(scenario, describe_plan(scenario, plan), {"At other budgets": plots})


def decision_page(scenario: Scenario, decision: Result) -> str:
    caption = "The best pilot found at each spend, beside the two options with no pilot."
    with theme():
        plots = [_plot(net_benefit(decision, scenario.budget_unit), caption)] if decision["best_pilot"] else []
    return _page(scenario, describe_decision(scenario, decision), {OPTIONS: plots})


def _plot(figure: Figure, caption: str) -> dict[str, str]:
    return {"caption": caption, "image": data_uri(rendered(figure, "svg"), "svg+xml")}


def _page(scenario: Scenario, sections: list[Section], plots: dict[str, list[dict[str, str]]]) -> str:
    """`plots` end the section that has their heading. If none has, they follow the sections."""
    first, *rest = sections
    if "estimates" in scenario.stated:
        caption = "Each estimate is drawn towards the others, the more the noisier it is, and then carried over."
        caption += f" The {MOST_TYPES} largest types are shown." * (len(scenario.names) > MOST_TYPES)
        with theme():
            plots = {"From estimates to the prior": [_plot(forest(understood(scenario)["types"]), caption)]} | plots
    return render(
        Path(__file__).parent / "templates/plan.html", title=first.title, first=first, sections=rest, plots=plots
    )
