"""Tables for a manuscript. They need no package beyond the LaTeX kernel, and a user's text stays text."""

from collections.abc import Mapping, Sequence
from typing import Any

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


def plan_table(plan: Mapping[str, Any]) -> str:
    rows = [[escaped(name), str(count), f"{plan['sample'][name]:.1f}"] for name, count in plan["whole_sample"].items()]
    if sites := plan.get("whole_sites"):
        rows = [[row[0], str(count), *row[1:]] for row, count in zip(rows, sites.values(), strict=True)]
        return tabular("lrrr", ["Type", "Sites", "Recruit", "Fractional optimum"], rows)
    return tabular("lrr", ["Type", "Recruit", "Fractional optimum"], rows)


def tabular(alignment: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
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
