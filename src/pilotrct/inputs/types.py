"""The types' rows as checked columns."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pilotrct.errors import InputError, quoted, warn
from pilotrct.formats import sizes
from pilotrct.formats.cells import is_missing, text_of
from pilotrct.formats.numbers import Number, other_reading, parse, parse_amount
from pilotrct.formats.text import folded, label
from pilotrct.inputs.headings import AMOUNTS, SHARES, in_multiples, in_percent
from pilotrct.inputs.shares import check_total
from pilotrct.inputs.totals import likely_sums
from pilotrct.inputs.typerows import TypeRows
from pilotrct.model.arrays import Floats

_RULES: dict[str, tuple[Callable[[float], bool], str]] = {
    "cost": (lambda x: x >= 1e-12, "must be above zero (at least 1e-12)"),
    "outcome_sd": (lambda x: x >= 1e-15, "must be above zero"),
    "site_size": (lambda x: x >= 1 and x.is_integer(), "must be a whole number of recruits, at least 1"),
    "mean": (lambda x: True, ""),
    "estimate": (lambda x: True, ""),
    "se": (lambda x: x >= 1e-15, "must be above zero"),
    "vi": (lambda x: x >= 1e-30, "must be above zero"),
}
_NOT_NEGATIVE = (lambda x: x >= 0, "must not be negative")
_UNLIMITED = ("inf", "+inf", ".inf", "infinity", "∞", "unlimited", "no limit", "no cap")


class Types:
    """Arrays are by type. Where several rows make up a type, its shares are their sums."""

    def __init__(self, rows: TypeRows) -> None:
        self._rows, self.source = rows, rows.source
        if not rows.rows:
            raise InputError(f"{self.source}: types: there are none; give a row for each")
        first_rows: dict[str, int] = {}
        self._row_names = []
        for at, (place, cells) in enumerate(rows.rows):
            try:
                name = label(cells.get("name", ""))
            except ValueError as error:
                raise InputError(f"{self.source}: {place}: name: {error}") from None
            if first_rows.setdefault(name, at) != at and not rows.pooled:
                hint = "; with `columns` under `types`, such rows are added up" if rows.tabular else ""
                first = rows.rows[first_rows[name]][0]
                raise InputError(f"{self.source}: {place}: duplicate name {quoted(name)}, first in {first}{hint}")
            self._row_names.append(name)
        if len(first_rows) > sizes.TYPES:
            raise InputError(f"{self.source}: has more than the limit of {sizes.TYPES:,} types")
        self.names = tuple(first_rows)
        spellings: dict[str, str] = {}
        for name in self.names if rows.pooled else ():
            if (other := spellings.setdefault(re.sub(r"\.(?!\d)", "", folded(name)), name)) != name:
                warn(
                    f"{self.source}: {quoted(other)} and {quoted(name)} are spelt differently, so they were not "
                    "added up"
                )
        self._first, self._type = np.unique([first_rows[name] for name in self._row_names], return_inverse=True)

    def has(self, field: str) -> bool:
        return field in self._rows.defaults or any(text_of(cells.get(field)) for _, cells in self._rows.rows)

    def in_percent(self, field: str) -> bool:
        """Whether its heading or any of its cells says so."""
        return in_percent(self.heading(field)) or any(number.percent for number in self._numbers(field, 0))

    def column(self, field: str, default: float | None = None) -> Floats:
        """`default` stands in for a missing value, though not for a blank cost, which is more often a slip."""
        values = np.array([number.value for number in self._numbers(field, default)], dtype=float)
        own = values[self._first]
        for at in np.flatnonzero(~np.isclose(values, own[self._type], rtol=1e-12, atol=0, equal_nan=True)):
            first = self._first[self._type[at]]
            raise self._error(
                at,
                field,
                f"is {values[at]:g} here but {values[first]:g} in {self._rows.rows[first][0]}; rows that share a name "
                "are added up only if their other fields agree",
            )
        return np.asarray(own)

    def shares(self, field: str) -> Floats:
        numbers = self._numbers(field, None)
        values = np.array([number.value for number in numbers])
        if field == "share":
            self._warn_of_totals(values)
        check_total(numbers, self.heading(field), f"{self.source}: {field}", chosen=self._rows.pooled)
        return np.asarray(np.bincount(self._type, values) / values.sum())

    def error(self, which: int | np.intp, field: str, cause: str) -> InputError:
        """About one type."""
        return self._error(self._first[which], field, cause)

    def _warn_of_totals(self, values: Floats) -> None:
        named = [at for at, (place, _) in enumerate(self._rows.rows) if place in self._rows.totals]
        named = named if len(named) < len(values) else []  # a table of totals alone counts nobody twice
        if suspects := sorted({*named, *likely_sums(self._row_names, values)}):
            places = [self._rows.rows[at][0] for at in suspects[:5]]
            words = [
                self._rows.totals.get(place, self._row_names[at]) for place, at in zip(places, suspects, strict=False)
            ]
            listed = ", ".join(f"{place} ({quoted(word)})" for place, word in zip(places, words, strict=True))
            more = f" and {len(suspects) - 5:,} more" if len(suspects) > 5 else ""
            warn(f"{self.source}: {listed}{more}: may be a total of other rows, but was counted like any of them")

    def heading(self, field: str) -> str:
        return self._rows.headings.get(field, "")

    def _numbers(self, field: str, default: float | None) -> list[Number]:
        """A number for each row."""
        given = self._rows.defaults.get(field)
        if default is None and given is None and field not in self._rows.headings:
            what = "column" if self._rows.tabular else "key in its rows"
            hint = f"; one number for all types can go in `types: {{file: ..., defaults: {{{field}: ...}}}}`"
            raise InputError(
                f"{self.source}: types: has no {quoted(field)} {what}, which is required "
                f"here{hint * self._rows.tabular}"
            )
        written, filled = {}, {}
        for at, (_, cells) in enumerate(self._rows.rows):
            cell = cells.get(field)
            if field.startswith("max") and text_of(cell).casefold() in _UNLIMITED:
                filled[at] = Number(np.inf)
            elif given is not None and is_missing(cell):
                filled[at] = self._parsed(at, field, given, ".")
            elif default is not None and (field not in cells or (field != "cost" and is_missing(cell))):
                filled[at] = Number(default)
            elif field not in cells:
                raise self._error(at, field, "is missing")
            else:
                written[at] = self._parsed(at, field, cell, self._rows.mark)
        if written and filled and given is None and field == "cost":
            warn(self._about(min(filled), field, f"is not given, so it is {default:g}, though other rows give one"))
        if given is not None and not filled:
            warn(
                f"{self.source}: {field}: the default is not used, as the column {quoted(self.heading(field))} is full"
            )
        numbers = self._in_units(field, written) | filled
        return [numbers[at] for at in range(len(numbers))]

    def _parsed(self, at: int, field: str, cell: object, mark: str | None) -> Number:
        if field == "se" and (bracketed := re.fullmatch(r"\((.+)\)", text_of(cell))):  # as journals print it
            cell = bracketed[1]
        try:
            number = (parse_amount if field in AMOUNTS else parse)(cell, mark)
        except ValueError as error:
            raise self._error(at, field, str(error)) from None
        allowed, demand = _RULES.get(field, _NOT_NEGATIVE)
        if not allowed(number.value):
            raise self._error(at, field, f"{demand}, not {quoted(text_of(cell))}")
        if field in AMOUNTS and (number.percent or in_percent(self.heading(field))):
            raise self._error(at, field, "is an amount, and cannot be a percentage")
        return number

    def _in_units(self, field: str, numbers: dict[int, Number]) -> dict[int, Number]:
        """Settle what a column's cells say together: which are percentages, and what a mark in them means."""
        heading, marked = self.heading(field), any(number.percent for number in numbers.values())
        for at in [at for at, number in numbers.items() if marked and not number.percent and number.value][:1]:
            if max(abs(number.value) for number in numbers.values() if not number.percent) >= 1:
                raise self._error(at, field, "has no % sign but other rows do, which is ambiguous")
            warn(
                self._about(at, field, f"has no % sign but other rows do; it was read as {100 * numbers[at].value:g}%")
            )
        if field in AMOUNTS and numbers and in_multiples(heading):
            warn(f"{self.source}: {field}: the numbers under {quoted(heading)} were read as written, and not scaled up")
        if field in (*AMOUNTS, *SHARES):
            self._warn_of_separators(field, numbers)
        elif in_percent(heading) and not marked:
            if 0 < (largest := max((abs(number.value) for number in numbers.values()), default=0)) < 1:
                warn(
                    f"{self.source}: {field}: under {quoted(heading)}, {largest:g} was read as {largest:g}%, not "
                    f"{100 * largest:g}%"
                )
            return {at: replace(number, value=number.value / 100) for at, number in numbers.items()}
        return numbers

    def _warn_of_separators(self, field: str, numbers: dict[int, Number]) -> None:
        """Every fraction in a column of people or money having three digits suggests that none is a fraction."""
        cells = {at: self._rows.rows[at][1][field] for at, number in numbers.items() if number.places > 0}
        others = [other_reading(cell, numbers[at].value) for at, cell in cells.items()]
        percentages = field in SHARES and abs(sum(number.value for number in numbers.values()) - 100) < 0.5
        if others and all(others) and not percentages:
            at = min(cells)
            cause = f"was read as {numbers[at].value:g}; if it means {others[0]:,.0f}, leave out the separators"
            warn(self._about(at, field, f"{quoted(cells[at])} {cause}"))

    def _about(self, at: int | np.intp, field: str, cause: str) -> str:
        return f"{self.source}: {self._rows.rows[at][0]} ({quoted(self._row_names[at])}): {field}: {cause}"

    def _error(self, at: int | np.intp, field: str, cause: str) -> InputError:
        return InputError(self._about(at, field, cause))
