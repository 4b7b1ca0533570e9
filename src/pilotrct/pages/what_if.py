"""The what-if table in words."""

from pilotrct.pages.sections import Result, Section

_MATERIAL = 0.01
"""A smaller difference in efficiency does not make one sample the safer."""


def what_if(plan: Result) -> list[Section]:
    table = plan.get("what_if") or []
    if not any(row["plan_efficiency"] is not None for row in table):
        return []
    keys = "plan_efficiency", "representative_efficiency"
    rows = [[row["truth"], *("n/a" if row[key] is None else f"{row[key]:.0%}" for key in keys)] for row in table]
    meaning = (
        "Each figure is the gain over random continuation, as a part of the most that could be had under that truth."
    )
    return [
        Section("If the prior is wrong", [["Truth", "This plan", "Representative"], *rows], [meaning, _closing(table)])
    ]


def _closing(table: list[Result]) -> str:
    worst = min((row for row in table if row["plan_efficiency"] is not None), key=lambda row: row["plan_efficiency"])
    truth, least = worst["truth"][0].lower() + worst["truth"][1:], worst["plan_efficiency"]
    opening = f"At worst ({truth}) this plan keeps {least:.0%}"
    rival = min((each for row in table if (each := row["representative_efficiency"]) is not None), default=None)
    if rival is None:
        return f"{opening}, and a representative sample is out of reach."
    if rival > least + _MATERIAL:
        return f"{opening}; a representative sample keeps at least {rival:.0%}, so it is the safer choice."
    return f"{opening}; a representative sample can fall to {rival:.0%}, so it is not the safer choice."
