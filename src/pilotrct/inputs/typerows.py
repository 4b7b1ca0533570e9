"""The types' rows, from a list in the scenario or from a table, with every cell still as written."""

import re
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from pilotrct.errors import InputError, near_match, quoted, warn
from pilotrct.formats import sizes
from pilotrct.formats.numbers import parse, readings
from pilotrct.formats.tables import Row, Table, is_comment, read_table, text_of
from pilotrct.formats.text import folded

_HEADINGS = {
    "name": "name, type, stratum, strata, group, subgroup, sub group, subpopulation, type name, group name",
    "share": "share, population, count, n, weight, proportion, fraction, percent, percentage, size, "
    "population share, population size, target share",
    "mean": "mean, prior mean, effect, mean effect, expected effect",
    "sd": "sd, prior sd, std, stdev, std dev, standard deviation",
    "cost": "cost, costs, unit cost, cost per unit, price",
    "follow_up_share": "follow up share, followup share, follow up",
    "min": "min, minimum",
    "max": "max, maximum, cap",
}
_FIELDS = {heading: field for field, headings in _HEADINGS.items() for heading in headings.split(", ")}
_REMARKS = {"id", "row", "no", "note", "notes", "comment", "comments", "description", "source"}


@dataclass(frozen=True)
class TypeRows:
    """Each row is its place in the file and its cells by field. `headings` are those fields as written."""

    source: Path
    rows: list[tuple[str, dict[str, Any]]]
    headings: dict[str, str]
    mark: str | None
    tabular: bool


def from_list(source: Path, items: list[Any]) -> TypeRows:
    rows, headings = [], {}
    for number, item in enumerate(items, 1):
        place = f"types, row {number}"
        if not isinstance(item, dict):
            raise InputError(f"{source}: {place}: must be like {{name: A, share: 0.5, mean: 0.1, sd: 0.2}}")
        cells = {}
        for key, cell in item.items():
            field = _field(key)
            if field is None:
                hint = "; inside braces, put a number that holds a comma in quotes" if key[:1].isdigit() else ""
                raise InputError(f"{source}: {place}: unknown key {quoted(key)}{hint or _suggestion(key)}")
            if field in cells:
                raise InputError(f"{source}: {place}: duplicate key: {quoted(key)} gives the {field} again")
            cells[field] = "" if field != "name" and cell in ("null", "~") else cell
            headings[field] = key
        rows.append((place, cells))
    return TypeRows(source, rows, headings, ".", tabular=False)


def from_table(path: Path) -> TypeRows:
    table = read_table(path, _score, sizes.TYPES_BYTES)
    filled = (row for row in table.rows if not _is_remark(row))
    written = list(islice(filled, sizes.TYPES + 3)) if _score(table.header) >= 1 else []
    body = [(row[0], table.fitted(row)) for row in written]
    columns = _columns(table, body)
    if table.delimiter == ",":
        _refuse_split_numbers(table, written, columns["share"])
    mark = table.decimal_mark(body, [at for field, at in columns.items() if field != "name"])
    rows = [
        (
            f"row {number}",
            {field: cells[at] for field, at in columns.items()} | {"name": text_of(cells[columns["name"]])},
        )
        for number, cells in body
    ]
    rows = _without_total(path, rows, mark)
    return TypeRows(path, rows, {field: table.header[at] for field, at in columns.items()}, mark, tabular=True)


def plain_heading(heading: str) -> str:
    """'Cost ($)' and 'follow-up_share' as 'cost' and 'follow up share'."""
    return " ".join(re.sub(r"\(.*?\)|\[.*?\]|[\W_]", " ", folded(heading[:200])).split())


def _field(heading: str) -> str | None:
    return "share" if heading.strip() == "%" else _FIELDS.get(plain_heading(heading))


def _suggestion(heading: str) -> str:
    return near_match(heading, _HEADINGS) or near_match(plain_heading(heading), _FIELDS)


def _score(header: list[str]) -> float:
    fields = {_field(heading) for heading in header[:500] if heading} - {None}
    return 1 if {"name", "share"} <= fields else len(fields) / 10


def _is_remark(row: Row) -> bool:
    return is_comment(row[1][0]) and not any(readings(text_of(cell)) for cell in row[1][1:])


def _columns(table: Table, body: list[Row]) -> dict[str, int]:
    """Where each field is. A column of words that we do not know is passed over; one of numbers is an error."""
    where, columns = f"{table.path}: row {table.header_row}", dict[str, int]()
    known = "the columns are " + ", ".join(_HEADINGS)
    for at, heading in enumerate(table.header):
        field = _field(heading)
        if field in columns:
            raise InputError(
                f"{where}: duplicate column: {quoted(table.header[columns[field]])} and {quoted(heading)} "
                f"both give the {field}, which is ambiguous; remove or rename one"
            )
        if field:
            columns[field] = at
            continue
        numeric = any(readings(text_of(cells[at])) for _, cells in body)
        if not heading and numeric and columns:
            raise InputError(f"{where}: column {at + 1} holds numbers but has no heading")
        if heading:
            if plain_heading(heading) not in _REMARKS and (numeric or _suggestion(heading)):
                raise InputError(f"{where}: unknown column {quoted(heading)}{_suggestion(heading) or '; ' + known}")
            if body:
                warn(f"{where}: the column {quoted(heading)} is not used")
    for field in ("name", "share"):
        if field not in columns:
            found = ", ".join(quoted(heading) for heading in table.header[:12])
            raise InputError(f"{where}: no {quoted(field)} column among {found}; {known}")
    return columns


def _refuse_split_numbers(table: Table, rows: list[Row], share: int) -> None:
    """An unquoted 1,250 is two cells, and pushes the rest of its row along, unnoticed if that ends in blanks."""
    shortest = min((len(cells) for _, cells in rows), default=0)
    for number, cells in rows:
        longer = [share] if len(cells) > shortest else []
        for at in range(len(cells)) if len(cells) > len(table.header) else longer:
            joined = ",".join(map(str, cells[at : at + 2]))
            if re.fullmatch(r"\W?[1-9]\d{0,2},\d{3}(\.\d+)?", joined):
                raise InputError(
                    f"{table.path}: row {number}: has more cells than other rows, so {quoted(joined)} is ambiguous: "
                    "if it is one number put it in quotes, and if it is two give every row as many cells as the header"
                )


def _without_total(
    path: Path, rows: list[tuple[str, dict[str, Any]]], mark: str | None
) -> list[tuple[str, dict[str, Any]]]:
    """Drop a first or last row that is named like a total and adds the others up."""
    for end in (-1, 0):
        if len(rows) < 2:
            break
        place, cells = rows[end]
        name = plain_heading(cells["name"])
        surely = name in ("total", "totals", "grand total")
        if not (surely or name in ("sum", "all", "overall") or name.startswith(("total ", "all "))):
            continue
        others = rows[:-1] if end else rows[1:]
        try:
            shares = [parse(row["share"], mark) for _, row in others if row["name"] != cells["name"]]
            total = sum(share.value for share in shares)
            stated = parse(cells["share"], mark).value if text_of(cells["share"]) else None
        except ValueError:
            continue  # reported, with its place, when the column is read
        if stated is None or abs(stated - total) <= (0.01 if surely else 1e-9) * total or (surely and stated == 1):
            warn(f"{path}: {place}: {quoted(cells['name'])} was taken for a total, not a type")
            rows = others
        elif surely:
            raise InputError(
                f"{path}: {place}: {quoted(cells['name'])} is ambiguous: its share, {stated:g}, is not the sum of "
                f"the others, {total:g}; correct or remove it if it is a total, and rename it if it is a type"
            )
    return rows
