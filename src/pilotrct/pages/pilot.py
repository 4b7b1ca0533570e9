"""One pilot in words: whom it recruits, what it can detect, and how it may end."""

from pilotrct.model.scenario import Scenario
from pilotrct.pages.sections import MOST_ROWS, Result, Section, amount, left_out, percent

_MOST_NAMED = 6
"""Types that a sentence lists."""


def who(scenario: Scenario, plan: Result) -> str:
    """'5 rural schools and 2 urban, 420 students', or without sites '420 students'."""
    recruits = f"{sum(plan['whole_sample'].values()):,} {scenario.unit}"
    used = sorted((item for item in (plan.get("whole_sites") or {}).items() if item[1]), key=lambda item: -item[1])
    if scenario.sites is None or not used:
        return recruits
    unit = scenario.sites.unit
    if len(used) > _MOST_NAMED:
        return f"{sum(count for _, count in used):,} {unit} of {len(used):,} types, {recruits}"
    first, *others = (f"{count:,} {name}" for name, count in used)
    first += f" {unit if used[0][1] > 1 else _singular(unit)}"
    return f"{', '.join([first, *others[:-1]])}{' and ' + others[-1] if others else ''}, {recruits}"


def arms(scenario: Scenario, plan: Result) -> str:
    treated, control = plan["arms"]["treated"], plan["arms"]["control"]
    sizes, sites = f"{treated:,} treated and {control:,} control {scenario.unit}", scenario.sites
    if sites is None:
        return f"The arms have {sizes}."
    if not sites.randomised:
        return f"Randomise within each {_singular(sites.unit)}, for {sizes}."
    total = sum(plan["whole_sites"].values())
    chosen = round(total * scenario.treated_share)
    split = f"{chosen:,} to treatment and {total - chosen:,} to control"
    return f"Within each type, randomise whole {sites.unit}: {split}, for {sizes}."


def recruitment_rows(scenario: Scenario, plan: Result) -> tuple[list[list[str]], list[str]]:
    """A table, and a remark if it is cut short."""
    counts, sites = plan["whole_sample"], plan.get("whole_sites")
    costs, fees, shares = map(scenario.named, (scenario.cost, scenario.setup, scenario.share))
    names, total = list(counts), max(sum(counts.values()), 1)
    if len(names) > MOST_ROWS:
        names = sorted((name for name in names if counts[name]), key=lambda name: -counts[name])
    site_heading = [scenario.sites.unit[:1].upper() + scenario.sites.unit[1:]] if scenario.sites else []
    rows = [["Type", *site_heading, "Recruit", "Cost", "Of the pilot", "Of the target"]]
    for name in names[:MOST_ROWS]:
        count, opened = counts[name], [f"{sites[name]:,}"] if sites else []
        cost = amount(round(count * costs[name] + fees[name] * bool(count), 8))
        rows.append([name, *opened, f"{count:,}", cost, f"{count / total:.0%}", f"{shares[name]:.0%}"])
    return rows, left_out(len(names))


def detectable(result: Result) -> list[str]:
    if result.get("standard_error") is None:
        return []
    freedom = result["degrees_of_freedom"]
    test = "z-test" if freedom is None else f"t-test with {amount(freedom)} degree{'s' * (freedom != 1)} of freedom"
    return [
        f"The estimate has a standard error of {result['standard_error']:#.3g}. Its {test} detects an effect of "
        f"{result['detectable_effect']:#.3g} with 80% power."
    ]


def chances(scenario: Scenario, result: Result, piloted: bool = True) -> Section:
    events = {
        "pass_probability": "The pilot passes its test",
        "adopt_probability": "The intervention is adopted",
        "adopt_harmful_probability": "It is harmful, and is adopted",
        "drop_helpful_probability": "It is helpful, and is dropped",
    }
    rows = [
        ["Outcome", "Chance"],
        *([label, percent(result[key])] for key, label in events.items() if piloted or key != "pass_probability"),
    ]
    one_stage = ["This objective has no follow-up, so passing the pilot is adoption."]
    return Section("Chances under your prior", rows, [] if scenario.objective.two_stage else one_stage)


def _singular(unit: str) -> str:
    """For the regular English plurals."""
    if unit.endswith("ies"):
        return unit[:-3] + "y"
    return unit[:-2] if unit.endswith(("sses", "ches", "shes", "uses", "xes")) else unit.removesuffix("s")
