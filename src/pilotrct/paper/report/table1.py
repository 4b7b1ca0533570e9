"""Table 1 in LaTeX."""

import pandas as pd

from pilotrct.model.scenario import Objective
from pilotrct.pages.latex import tabular


def objectives_table(components: pd.DataFrame) -> str:
    rows = []
    for row in components.to_dict("records"):
        objective = Objective(row["objective"])
        payoff = r" \cdot \mathrm{Test}_2" * objective.two_stage + r" \cdot \mathrm{ATE}_3" * objective.impact
        formulas = [rf"$E[\mathrm{{Test}}_1{payoff}]$", rf"$E[\tau_d{payoff}] / \sqrt{{c_d}}$"]
        ticks = [r"$\surd$" * bool(row[key]) for key in ("mean", "cov_ate2", "cov_ate3")]
        rows.append([objective.label, *formulas, *ticks])
    covariances = [rf"$\mathrm{{cov}}(\tau_d, \mathrm{{ATE}}_{stage})$" for stage in (2, 3)]
    return tabular("lllccc", ["Objective", "Value", "Index", r"$\mu_d$", *covariances], rows)
