"""The sections that a terminal and a page both show, and how numbers are written in them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

Result = Mapping[str, Any]
"""A plan, an evaluation or the thresholds, as its JSON object."""

MOST_ROWS = 40


@dataclass(frozen=True)
class Section:
    """A table, if `rows` has any, and then paragraphs. The first row is the header; the first column is text."""

    title: str
    rows: list[list[str]] = field(default_factory=list)
    paragraphs: list[str] = field(default_factory=list)


def amount(x: float) -> str:
    """A count or a sum of money."""
    return f"{x:,.2f}".removesuffix(".00") if x >= 0.1 else f"{x:.2g}"


def money(x: float) -> str:
    """A sum that is only expected, and may be negative."""
    return f"{x:,.0f}" if abs(x) >= 100 else f"{x:.3g}"


def threshold(x: float) -> str:
    return f"{x:,.1f}" if x >= 10 else f"{x:.3g}"


def percent(p: float) -> str:
    return "under 0.01%" if 0 < p < 1e-4 else f"{p:.2%}" if p < 0.01 else f"{p:.1%}"


def left_out(count: int) -> list[str]:
    return [f"Another {count - MOST_ROWS:,} types are listed in the JSON output."] if count > MOST_ROWS else []


def notes(result: Result) -> list[Section]:
    return [Section("Notes", paragraphs=result["notes"])] if result["notes"] else []
