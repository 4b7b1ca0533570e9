"""A whole plan, as the numbers that someone has to go and recruit."""

from dataclasses import dataclass

from pilotrct.model.arrays import Floats
from pilotrct.model.scenario import SLACK, Scenario


@dataclass(frozen=True, kw_only=True)
class Recruits:
    """`whole_sites` is None without sites. `arms` has the `treated` and `control` recruits, to the nearest one."""

    whole_sample: dict[str, int]
    whole_sites: dict[str, int] | None
    arms: dict[str, int]
    whole_spent: float


def recruits(scenario: Scenario, counts: Floats, budget: float) -> Recruits:
    def by_name(values: Floats) -> dict[str, int]:
        return {name: round(value) for name, value in scenario.named(values).items()}

    total = round(counts.sum())
    treated = round(total * scenario.treated_share)
    return Recruits(
        whole_sample=by_name(counts),
        whole_sites=by_name(counts / scenario.sites.size) if scenario.sites else None,
        arms={"treated": treated, "control": total - treated},
        whole_spent=min(float(f"{scenario.spent(counts):.14g}"), budget),
    )


def unspent_reason(scenario: Scenario, counts: Floats, budget: float) -> str | None:
    left, step, sites = budget - scenario.spent(counts), scenario.step, scenario.sites
    open_types = counts + step <= scenario.maximum
    more = (
        "one more recruit"
        if sites is None
        else f"{sites.together} more sites"
        if sites.together > 1
        else "one more site"
    )
    if left <= SLACK * budget:
        return None
    if not open_types.any():
        return "every type is at its maximum"
    if left + SLACK * budget < (scenario.cost * step + scenario.setup * (counts == 0))[open_types].min():
        return f"it does not buy {more}" + ("" if open_types.all() else " of any type below its maximum")
    return f"{more} of any type that is still open and affordable would not raise the value"
