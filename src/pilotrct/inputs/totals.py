"""Rows of the types table that add other rows up."""

import re
from typing import Any

import numpy as np

from pilotrct.errors import InputError, quoted, warn
from pilotrct.formats.cells import text_of
from pilotrct.formats.numbers import parse
from pilotrct.inputs.headings import plain_heading
from pilotrct.model.arrays import Floats

Rows = list[tuple[str, dict[str, Any]]]

_REMAINDER = re.compile(r"\b(others?|else|rest|remaining|remainder)\b")
_TOTAL = re.compile(r"((sub|grand) ?)?totals?( .*)?|.* ((sub ?)?total)|sum|all|overall|both sexes|all ages")
_CHANCE = 0.02
"""An unnamed row is reported if a sum would match as well by chance in under this fraction of tables."""


def without_total(source: object, rows: Rows, mark: str | None) -> Rows:
    """Drop a first or last row that is named like a total and adds the others up."""
    for end in (-1, 0):
        if len(rows) < 2:
            break
        place, cells = rows[end]
        name = plain_heading(cells["name"])
        surely = name in ("total", "totals", "grand total")
        likely = name in ("sum", "all", "overall") or name.startswith(("total ", "all "))
        if not (surely or likely) or _REMAINDER.search(name):
            continue
        others = rows[:-1] if end else rows[1:]
        try:
            shares = [parse(row["share"], mark) for _, row in others if row["name"] != cells["name"]]
            total = sum(share.value for share in shares)
            stated = parse(cells["share"], mark).value if text_of(cells["share"]) else None
        except (ValueError, KeyError):
            continue  # reported, with its place, when the column is read
        if stated is None or abs(stated - total) <= (0.01 if surely else 1e-9) * total or (surely and stated == 1):
            warn(f"{source}: {place}: {quoted(cells['name'])} was taken for a total, not a type")
            rows = others
        elif surely:
            raise InputError(
                f"{source}: {place}: {quoted(cells['name'])} is ambiguous: its share, {stated:g}, is not the sum of "
                f"the others, {total:g}; correct or remove it if it is a total, and rename it if it is a type"
            )
    return rows


def is_total(text: str) -> bool:
    name = plain_heading(text)
    return bool(_TOTAL.fullmatch(name)) and not _REMAINDER.search(name)


def likely_sums(names: list[str], sizes: Floats) -> list[int]:
    """The rows whose size is about that of all the others, or exactly that of a run just above or below."""
    total, count = sizes.sum(), len(sizes)
    if count < 3 or np.isclose(total, [1, 100], rtol=0.02).any():
        return []
    scaled = np.round(np.minimum(sizes * 1e6, 1e18)).astype(np.int64)
    grains = np.gcd(scaled[:-1], scaled[1:])  # how round the numbers are, which one odd row should not decide
    fine = max(np.gcd.reduce(scaled), 1) / 1e6
    grain, edges = max(float(np.median(grains)) / 1e6, fine), np.round(np.append(0, np.cumsum(sizes)) / fine)
    found = []
    for at, size in enumerate(sizes):
        name, steps = plain_heading(names[at]), np.round(size / fine)
        if not size or _REMAINDER.search(name):
            continue
        named = name.startswith("all ")
        if abs(total - 2 * size) <= (0.01 if named else 0.001) * size and (named or count > 3 or size > 100 * grain):
            found.append(at)
            continue
        for edge, end in ((at, edges[at] - steps), (at + 1, edges[at + 1] + steps)):
            reach = int(np.searchsorted(edges, end))
            run = abs(reach - edge)
            if run > 1 and reach <= count and edges[reach] == end and (named or count * run < _CHANCE * size / grain):
                found.append(at)
                break
    return found
