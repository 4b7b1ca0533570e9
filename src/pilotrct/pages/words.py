"""Results in plain words, as sections that a terminal and a page both show."""

import math
from dataclasses import replace

from pilotrct.model.scenario import Objective, Scenario
from pilotrct.pages.inputs import inputs
from pilotrct.pages.pilot import arms, chances, detectable, recruitment_rows, who
from pilotrct.pages.sections import MOST_ROWS, Result, Section, amount, left_out, money, notes, threshold
from pilotrct.pages.what_if import what_if


def describe_plan(scenario: Scenario, plan: Result) -> list[Section]:
    return [
        _recruitment(scenario, plan),
        _comparison(scenario, plan),
        chances(scenario, plan),
        *what_if(plan),
        Section("Regime", paragraphs=[_regime(scenario, plan), *_turning_points(scenario, plan["thresholds"])]),
        inputs(replace(scenario, budget=plan["budget"])),
        *notes(plan),
    ]


def describe_evaluation(scenario: Scenario, result: Result) -> list[Section]:
    rows = [
        ["Design", _measure(scenario)],
        ["This sample", f"{result['value']:#.4g}"],
        ["Best design at the same spend", f"{result['optimal_value']:#.4g}"],
        ["Random continuation", f"{result['random_continuation']:#.4g}"],
    ]
    paragraphs = [f"It costs {amount(result['spent'])} {scenario.budget_unit}.", *detectable(result), *_net(result)]
    if result["efficiency"] is not None:
        gain = f"{result['efficiency']:.1%} of what the best design gains over random continuation"
        paragraphs.append(f"Its efficiency is {gain}.")
    return [Section(scenario.name, rows, paragraphs), chances(scenario, result), *notes(result)]


def describe_thresholds(scenario: Scenario, turning: Result) -> list[Section]:
    ranked = sorted(turning["index"].items(), key=lambda item: -float(f"{item[1]:.10g}"))
    rows = [["Type", "Index"], *([name, f"{index:#.4g}"] for name, index in ranked[:MOST_ROWS])]
    meaning = "The larger a type's index, the more a very small pilot of that type alone gains for its cost."
    return [
        Section(scenario.name, paragraphs=_turning_points(scenario, turning)),
        Section("Small-budget index", rows, [meaning, *left_out(len(ranked))]),
        *notes(turning),
    ]


def _recruitment(scenario: Scenario, plan: Result) -> Section:
    rows, cut_short = recruitment_rows(scenario, plan)
    summary = (
        f"Recruit {who(scenario, plan)} in all, counting both arms. "
        f"That spends {amount(plan['whole_spent'])} of the budget of {amount(plan['budget'])}."
    )
    if plan["unspent_reason"]:
        left = amount(plan["budget"] - plan["whole_spent"])
        summary += f" The other {left} is left because {plan['unspent_reason']}."
    details = [arms(scenario, plan), *detectable(plan)] if plan.get("standard_error") else []
    return Section(f"Recruitment plan: {scenario.name}", rows, [summary, *details, *cut_short])


def _comparison(scenario: Scenario, plan: Result) -> Section:
    others = plan["alternatives"]
    values = [
        ("This plan", plan["whole_value"]),
        *([] if scenario.t_test else [("Best design if counts could be fractions", plan["value"])]),
        (f"Upper bound on any {'whole plan' if scenario.t_test else 'design'}", plan["upper_bound"]),
        ("Representative sample", others["representative"]),
        (f"Cheapest type only: {plan['cheapest_type']}", others["cheapest_type"]),
        (f"Largest-index type only: {plan['thresholds']['single_type']}", others["single_type"]),
        *([("Best for a test reweighted to the target", others["reweighted"])] if "reweighted" in others else []),
        ("Random continuation", others["random_continuation"]),
        ("No pilot: always continue", others["no_pilot"]),
    ]
    shortfall = (plan["upper_bound"] - plan["whole_value"]) / max(abs(plan["whole_value"]), 1e-300)
    room = (
        f"No design can beat this plan by more than {max(math.ceil(1e4 * shortfall), 1) / 100:g}%."
        if shortfall < 1
        else ""
    )
    if plan["whole_exhaustive"]:
        room = "Every whole-number plan was tried, and this is the best."
    elif plan["gap"] > 1e-3:
        room += (
            " That margin is a limit of the proof, not a sign that a better design exists: "
            f"{plan['starts_agreeing']} of {plan['starts']} independent starts of the search reached the best design, "
            "and none went higher. More effort (--effort 10) may tighten it."
        )
    paragraphs = [room.strip()]
    if scenario.has_limits:
        counts = "are rounded to whole plans" if scenario.t_test else "may have fractional counts"
        paragraphs.append(f"The designs compared keep to the min and max limits too, and {counts}.")
    if scenario.objective is Objective.TWO_STAGE_IMPACT:
        how = "run `pilotrct decide`" if scenario.stakes else "add `stakes` and run `pilotrct decide`"
        paragraphs += [
            *_net(plan),
            f"Impact leaves out costs. To learn whether a pilot pays, and its best size and alpha, {how}.",
        ]
    rows = [
        ["Design", _measure(scenario)],
        *([label, "out of reach" if value is None else f"{value:#.4g}"] for label, value in values),
    ]
    return Section("How it compares", rows, paragraphs)


def _regime(scenario: Scenario, plan: Result) -> str:
    meaning = {
        "single_type": "is in the small-budget regime, where one type alone is best",
        "mixed": "is in neither regime: the single-type design is not the best, and a representative sample "
        "has not overtaken it for good",
        "representative": "is in the large-budget regime, where a representative sample beats the single-type design",
    }
    ignored = {"limits": scenario.has_limits, "set-up costs": scenario.setup.any(), "the t-test": scenario.t_test}
    aside = " and ".join(name for name, present in ignored.items() if present)
    limits = f"{aside.capitalize()} aside, a" if aside else "A"
    return f"{limits} budget of {amount(plan['budget'])} {meaning[plan['regime']]}."


def _turning_points(scenario: Scenario, turning: Result) -> list[str]:
    until, since, unit = turning["single_type_until"], turning["representative_from"], scenario.budget_unit
    tied = [name for name in turning["tied_types"] if name != turning["single_type"]]
    tie = f" It ties with: {'; '.join(tied[:5])}{' and more' * (len(tied) > 5)}." if tied else ""
    return [
        f"The type with the largest small-budget index is {turning['single_type']}.{tie}",
        f"Sampling only that type is optimal up to a budget of {threshold(until)} {unit}."
        if until is not None
        else f"There is no first threshold: {turning['single_type_until_reason']}.",
        f"A representative sample beats that design above {threshold(since)} {unit}."
        if since is not None
        else f"There is no second threshold: {turning['representative_from_reason']}.",
    ]


def _net(result: Result) -> list[str]:
    net = result.get("net_benefit")
    return [] if net is None else [f"At your stakes, this pilot's expected net benefit is {money(net)}."]


def _measure(scenario: Scenario) -> str:
    return "Expected impact" if scenario.objective.impact else "Chance of success"
