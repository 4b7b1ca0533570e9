"""Tables for a manuscript. They need no package beyond the LaTeX kernel, and a user's text stays text."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from pilotrct.model.scenario import Objective

_ESCAPES = str.maketrans(
    {c: f"\\{c}" for c in "&%$#_{}"}
    | {c: f"{{{c}}}" for c in "[]*-`'"}  # harmless alone, but special after a row break or in pairs
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
    }
)


def escaped(text: str) -> str:
    return text.translate(_ESCAPES)


def objectives_table(components: pd.DataFrame) -> str:
    """Table 1."""
    rows = []
    for row in components.to_dict("records"):
        objective = Objective(row["objective"])
        payoff = r" \cdot \mathrm{Test}_2" * objective.two_stage + r" \cdot \mathrm{ATE}_3" * objective.impact
        formulas = [rf"$E[\mathrm{{Test}}_1{payoff}]$", rf"$E[\tau_d{payoff}] / \sqrt{{c_d}}$"]
        ticks = [r"$\surd$" * bool(row[key]) for key in ("mean", "cov_ate2", "cov_ate3")]
        rows.append([objective.label, *formulas, *ticks])
    covariances = [rf"$\mathrm{{cov}}(\tau_d, \mathrm{{ATE}}_{stage})$" for stage in (2, 3)]
    return _tabular("lllccc", ["Objective", "Value", "Index", r"$\mu_d$", *covariances], rows)


def plan_table(plan: Mapping[str, Any]) -> str:
    rows = [[escaped(name), str(count), f"{plan['sample'][name]:.1f}"] for name, count in plan["whole_sample"].items()]
    return _tabular("lrr", ["Type", "Recruit", "Fractional optimum"], rows)


def _tabular(alignment: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    first, *body = (" & ".join(cells) + r" \\" for cells in [header, *rows])
    lines = [
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\hline",
        first,
        r"\hline",
        *body,
        r"\hline",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"
