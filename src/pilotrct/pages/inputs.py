"""What was read, in words."""

import math

from pilotrct.design.show import understood
from pilotrct.model.scenario import Scenario
from pilotrct.pages.sections import MOST_ROWS, Result, Section, amount, notes, percent


def describe_scenario(scenario: Scenario) -> list[Section]:
    return [inputs(scenario, scenario.name, most=len(scenario.names)), *notes({"notes": list(scenario.notes)})]


def inputs(scenario: Scenario, title: str = "What was read", most: int = MOST_ROWS) -> Section:
    """Columns that hold nothing but their default are left out."""
    read = understood(scenario)
    types = list(read["types"].values())
    columns = {
        "Type": list(read["types"]),
        "Share": [percent(row["share"]) for row in types],
        **_estimates(types),
        "Prior mean": [f"{row['mean']:.4g}" for row in types],
        "Prior sd": [f"{row['sd']:.4g}" for row in types],
        "Cost": [amount(row["cost"]) for row in types],
    }
    optional = {
        "Set-up": ("setup_cost", scenario.setup.any()),
        "Site size": ("site_size", scenario.sites),
        "Site cost": ("site_cost", scenario.sites),
        "Min": ("min", scenario.has_limits),
        "Max": ("max", scenario.has_limits),
    }
    for heading, (key, shown) in optional.items():
        if shown:
            columns[heading] = ["none" if row[key] is None else amount(row[key]) for row in types]
    if scenario.relative_variance is not None:
        columns["Variance"] = [f"{row['variance_per_recruit']:.4g}" for row in types]
    if any(row["share"] != row["follow_up_share"] for row in types):
        columns["Follow-up share"] = [percent(row["follow_up_share"]) for row in types]
    rows = [list(columns), *map(list, zip(*columns.values(), strict=True))]
    rest = [f"`pilotrct show` lists the other {len(types) - most:,} types."] if len(types) > most else []
    return Section(
        title, rows[: most + 1], [*rest, _prior(read["prior"]), *_tests(scenario), *_precision(scenario, read)]
    )


def _estimates(types: list[Result]) -> dict[str, list[str]]:
    headings = {"Estimate": "estimate", "Its se": "se"} if "estimate" in types[0] else {}
    return {
        text: ["none" if row[key] is None else f"{row[key]:.4g}" for row in types] for text, key in headings.items()
    }


def _prior(prior: Result) -> str:
    if "heterogeneity" in prior:
        ((kind, spread),) = prior["heterogeneity"].items()
        between = f"half-normal with scale {spread:g}" if kind == "scale" else f"{spread:g}"
        overall = "normal with mean {mean:g} and sd {sd:g}".format(**prior["overall"]) if "overall" in prior else "flat"
        return (
            f"Prior: fitted to the estimates. The sd between types is {between}, and the prior on their mean is "
            f"{overall}. The carry-over is {prior['carry_over']:g}, and the doubt {prior['doubt']:g}."
        )
    if prior["family"] == "estimates":
        return "Prior: fitted to past estimates."
    if prior["family"] == "draws":
        return f"Prior: {prior['draws']:,} equally weighted draws."
    if prior["family"] == "mixture":
        return f"Prior: a mixture of {len(prior['weights']):,} normals."
    family = f"Student-t with {prior['df']:g} degrees of freedom" if "df" in prior else "normal"
    given = prior["correlation"]
    pairs = [x for at, row in enumerate(given) for x in row[:at]] or [1] if isinstance(given, list) else [given]
    spread = f"{min(pairs):.3g}" + (f" to {max(pairs):.3g}" if max(pairs) > min(pairs) else "")
    return f"Prior: {family}, with a correlation of {spread} between types."


def _tests(scenario: Scenario) -> list[str]:
    budget = f"a budget of {amount(scenario.budget)} {scenario.budget_unit}" if scenario.budget else "no budget set"
    follow_up = f"{amount(scenario.follow_up_size)} {scenario.unit}, one-sided alpha {scenario.follow_up_alpha:g}"
    stakes = []
    if scenario.stakes:
        follow_up += f", costing {amount(round(scenario.follow_up_price, 2))}"
        worth, rollout = amount(scenario.stakes.value_per_effect), amount(scenario.stakes.rollout_cost)
        stakes.append(f"Stakes: a unit of effect is worth {worth}, and adoption costs {rollout}.")
    return [
        f"Pilot: a {'t' if scenario.t_test else 'z'}-test at one-sided alpha {scenario.pilot_alpha:g}, with {budget}.",
        f"Follow-up: {follow_up}." if scenario.objective.two_stage else "Follow-up: not used by this objective.",
        f"Objective: {scenario.objective.label.lower()}.",
        *stakes,
    ]


def _precision(scenario: Scenario, read: Result) -> list[str]:
    def listed(section: Result) -> str:
        return ", ".join(
            f"{key} {value if isinstance(value, str) else f'{value:.6g}'}" for key, value in section.items()
        )

    stated, variance = listed(scenario.stated.get("precision", {})), read["precision"]["variance_per_recruit"]
    error = f"100 representative {scenario.unit} give a standard error of {math.sqrt(variance / 100):.3g}"
    sites = [f"Sites: {listed(read['sites'])}."] if read["sites"] else []
    return [*sites, f"Precision: {stated}{'; so ' if stated else ''}{error}."]
