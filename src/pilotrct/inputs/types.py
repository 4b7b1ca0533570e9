"""The types' rows as checked columns."""

from collections.abc import Callable

import numpy as np

from pilotrct.errors import InputError, quoted
from pilotrct.formats import sizes
from pilotrct.formats.numbers import Number, parse
from pilotrct.formats.tables import text_of
from pilotrct.formats.text import label
from pilotrct.inputs.typerows import TypeRows, plain_heading
from pilotrct.model.arrays import Floats

_RULES: dict[str, tuple[Callable[[float], bool], str]] = {
    "cost": (lambda x: x >= 1e-12, "must be above zero (at least 1e-12)"),
    "mean": (lambda x: True, ""),
}
_NOT_NEGATIVE = (lambda x: x >= 0, "must not be negative")
_AMOUNTS = ("population", "count", "n", "weight", "size", "population size")
"""Headings under which numbers above 1 are relative sizes, whole or not."""


class Types:
    def __init__(self, rows: TypeRows) -> None:
        self._rows, self.source = rows, rows.source
        if not rows.rows:
            raise InputError(f"{self.source}: types: there are none; give a row for each")
        if len(rows.rows) > sizes.TYPES:
            raise InputError(f"{self.source}: has more than the limit of {sizes.TYPES:,} types")
        places: dict[str, str] = {}
        for place, cells in rows.rows:
            try:
                name = label(cells.get("name", ""))
            except ValueError as error:
                raise InputError(f"{self.source}: {place}: name: {error}") from None
            if name in places:
                raise InputError(f"{self.source}: {place}: duplicate name {quoted(name)}, first in {places[name]}")
            places[name] = place
        self.names, self._places = tuple(places), list(places.values())

    def has(self, field: str) -> bool:
        return any(text_of(cells.get(field)) for _, cells in self._rows.rows)

    def column(self, field: str, default: float | None = None) -> Floats:
        """A limit may be left blank; any other cell of a column that is in use may not."""
        values = np.array([number.value for number in self._numbers(field, default)], dtype=float)
        return values / 100 if self._headed_percent(field) and not self._marked_percent(field) else values

    def limits(self) -> tuple[Floats, Floats]:
        low, high = self.column("min", 0), self.column("max", np.inf)
        for at in np.flatnonzero(np.ceil(low) > np.floor(high)):
            raise self._error(at, "min", f"no whole number is at least {low[at]:g} and at most the max, {high[at]:g}")
        if (high < 1).all():
            raise InputError(f"{self.source}: max: is below 1 for every type, so nobody can be recruited")
        return low, high

    def shares(self, field: str) -> Floats:
        """Counts are normalised. Fractions and percentages must reach their total, to within rounding."""
        numbers = self._numbers(field, None)
        values = np.array([number.value for number in numbers])
        total, marked = values.sum(), self._marked_percent(field)
        if total == 0:
            raise InputError(f"{self.source}: {field}: is zero for every type")
        for at, number in enumerate(numbers):
            if marked and not number.percent and number.value:
                raise self._error(at, field, "has no % sign but other rows do, which is ambiguous")
        heading = plain_heading(self._rows.headings[field])
        whole, small = (values == np.round(values)).all(), (values <= 1).all()
        if marked or (small and not whole and (total < 2 or not self._headed_percent(field))):
            kind, target = ("percentages" if marked else "fractions"), 1
        elif self._headed_percent(field) or not (whole or heading in _AMOUNTS):
            kind, target = "percentages", 100
        elif heading in ("proportion", "fraction") and total not in (1, 100):
            kind, target = "fractions", 1
        else:
            return np.asarray(values / total)
        places = np.array([number.places for number in numbers]) + 2 * (target == 100)
        rounding = min(np.sum(0.5 * 10.0 ** -np.clip(places, 2, 6)), 0.05)
        if abs(total / target - 1) > rounding + 1e-12:
            reached, goal = (f"{total:.6g}", "1") if kind == "fractions" else (f"{100 * total / target:.6g}%", "100%")
            raise InputError(
                f"{self.source}: {field}: read as {kind}, the rows sum to {reached}, not {goal}; "
                "correct them, or give whole-number counts"
            )
        return np.asarray(values / total)

    def _headed_percent(self, field: str) -> bool:
        heading = self._rows.headings.get(field, "").casefold()
        return "%" in heading or "percent" in heading

    def _marked_percent(self, field: str) -> bool:
        return any("%" in text_of(cells.get(field)) for _, cells in self._rows.rows)

    def _numbers(self, field: str, default: float | None) -> list[Number]:
        if default is None and field not in self._rows.headings:
            what = "column" if self._rows.tabular else "key in its rows"
            raise InputError(f"{self.source}: types: has no {quoted(field)} {what}, which is required here")
        allowed, demand = _RULES.get(field, _NOT_NEGATIVE)
        numbers = []
        for at, (_, cells) in enumerate(self._rows.rows):
            blank = not text_of(cells.get(field))
            if default is not None and blank and (field in ("min", "max") or field not in cells):
                numbers.append(Number(default))
                continue
            try:
                numbers.append(parse(cells.get(field), self._rows.mark))
            except ValueError as error:
                raise self._error(at, field, str(error) if field in cells else "is missing") from None
            if not allowed(numbers[-1].value):
                raise self._error(at, field, f"{demand}, not {quoted(text_of(cells[field]))}")
            if (numbers[-1].percent or self._headed_percent(field)) and field in ("min", "max", "cost"):
                raise self._error(at, field, "is an amount, and cannot be a percentage")
        return numbers

    def _error(self, at: int | np.intp, field: str, cause: str) -> InputError:
        return InputError(f"{self.source}: {self._places[at]} ({quoted(self.names[at])}): {field}: {cause}")
