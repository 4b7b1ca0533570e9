"""A decision in words."""

from pilotrct.model.scenario import Scenario
from pilotrct.pages.inputs import inputs
from pilotrct.pages.pilot import arms, chances, detectable, recruitment_rows, who
from pilotrct.pages.sections import Result, Section, money, notes

OPTIONS = "Expected net benefit of each option"


def describe_decision(scenario: Scenario, decision: Result) -> list[Section]:
    sections = [
        Section(f"Decision: {scenario.name}", paragraphs=[_advice(scenario, decision), _holds(scenario, decision)])
    ]
    if decision["choice"] == "pilot":
        rows, cut_short = recruitment_rows(scenario, decision)
        details = [arms(scenario, decision), *detectable(decision), _alpha(decision), *cut_short]
        sections.append(Section("The pilot", rows, details))
    ending = chances(scenario, decision, piloted=decision["choice"] == "pilot")
    return [*sections, _options(scenario, decision), ending, inputs(scenario), *notes(decision)]


def _advice(scenario: Scenario, decision: Result) -> str:
    follow_up = f"follow-up of {decision['follow_up_size']:,.0f} {scenario.unit}"
    price = money(decision["follow_up_cost"])
    if decision["choice"] == "stop":
        return f"Stop, and spend nothing: neither a pilot nor the {follow_up} is expected to repay its cost."
    if decision["choice"] == "follow_up":
        return f"Skip the pilot, and run the {follow_up} for {price}: no pilot would save as much as it costs."
    return (
        f"Run a pilot of {who(scenario, decision)}, for {money(decision['whole_spent'])}, and go ahead if the "
        f"estimated effect is above {decision['go_threshold']:.3g}. Going ahead means the {follow_up}, for {price}."
    )


def _holds(scenario: Scenario, decision: Result) -> str:
    assert scenario.stakes
    low, high = (None if end is None else money(end) for end in decision["value_per_effect_range"])
    reach = " and ".join([f"above about {low}"] * bool(low) + [f"below about {high}"] * bool(high))
    reach = reach or "within a thousand times that"
    stated = money(scenario.stakes.value_per_effect)
    size = ", though the best size of pilot changes" * (decision["choice"] == "pilot")
    return f"You put value_per_effect at {stated}. The choice is the same for any value {reach}{size}."


def _alpha(decision: Result) -> str:
    test = f"The threshold is a one-sided test at alpha {decision['alpha']:.3g}."
    if decision["degrees_of_freedom"] is not None:
        test += " It assumes that standard error; in the analysis, compare the t-test's p-value with alpha."
    return (
        f"{test} The best alpha is often 0.2 to 0.6, because a false pass only costs a follow-up, which then catches "
        "it, while a false stop loses the intervention. Such a pilot is a screen, and not evidence of efficacy."
    )


def _options(scenario: Scenario, decision: Result) -> Section:
    rows, paragraphs = [["Option", "Alpha", "Pilot's cost", "Net benefit"]], []
    best, stated = decision["best_pilot"], decision["at_stated_alpha"]
    for label, pilot in (("Best pilot", best), ("Best pilot at your alpha", stated)) if best else ():
        rows.append([label, f"{pilot['alpha']:.3g}", money(pilot["whole_spent"]), money(pilot["net_benefit"])])
    if best and best["pass_probability"] < 1e-3:
        paragraphs.append("The best pilot is one that hardly ever passes, which is only a way of stopping.")
    elif best and best["pass_probability"] > 1 - 1e-3:
        paragraphs.append("The best pilot is one that hardly ever fails, which is much the same as having none.")
    rows += [["Follow-up with no pilot", "", "", money(decision["without_pilot"])], ["Stop", "", "", "0"]]
    if decision["choice"] == "pilot" and best["net_benefit"] > stated["net_benefit"]:
        loss = money(best["net_benefit"] - stated["net_benefit"])
        paragraphs.append(f"A pilot held to alpha {scenario.pilot_alpha:g} gives up {loss} of that.")
    return Section(OPTIONS, rows, paragraphs)
