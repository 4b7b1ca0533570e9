"""A table of draws: a column for each type, and any others."""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path

import numpy as np

from pilotrct.errors import LARGEST, InputError, near_match, quoted
from pilotrct.formats import sizes
from pilotrct.formats.numbers import parse
from pilotrct.formats.tables import Row, Table, is_comment, read_table
from pilotrct.formats.text import folded
from pilotrct.model.arrays import Floats


def read_draws(path: Path, names: Sequence[str]) -> Floats:
    """(K, D), with the columns in the order of `names`."""
    wanted = set(map(folded, names))
    table = read_table(path, lambda header: len(wanted & set(map(folded, header))) / len(wanted), sizes.DRAWS_BYTES)
    columns = _columns(table, names)
    most = min(sizes.DRAWS, sizes.DRAW_CELLS // len(names))
    too_many = InputError(f"{path}: has more than the limit of {most:,} draws for {len(names):,} types")
    if table.lines - table.header_row > most:
        raise too_many
    rows = (row for row in table.rows if not is_comment(row[1][0]))
    blocks: list[Floats] = []
    mark = None
    while block := list(islice(rows, max(2**15 // len(table.header), 1))):
        mark = mark or table.decimal_mark(block[: max(2000 // len(names), 1)], columns)
        blocks.append(_numbers(table, block, columns, mark))
        if sum(map(len, blocks)) > most:
            raise too_many
    if not blocks:
        raise InputError(f"{path}: has a header but no draws")
    return np.concatenate(blocks)


def _columns(table: Table, names: Sequence[str]) -> list[int]:
    exact: dict[str, list[int]] = {}
    loose: dict[str, list[int]] = {}
    for at, heading in enumerate(table.header):
        exact.setdefault(heading, []).append(at)
        loose.setdefault(folded(heading), []).append(at)
    where, columns = f"{table.path}: row {table.header_row}", dict[int, str]()
    for name in names:
        found = exact.get(name) or loose.get(folded(name), [])
        if not found or found[0] in columns:
            hint = near_match(name, exact.keys() - set(names))
            raise InputError(f"{where}: no column for the type {quoted(name)}{hint}")
        if len(found) > 1:
            raise InputError(f"{where}: duplicate column {quoted(name)}")
        columns[found[0]] = name
    return list(columns)


def _numbers(table: Table, block: list[Row], columns: list[int], mark: str | None) -> Floats:
    """Plain numbers in full rows are converted at once; anything else, cell by cell."""
    if table.delimiter and mark and all(len(cells) == table.width for _, cells in block):
        text = "\0".join([str(cells[at]) for _, cells in block for at in columns])
        if "_" not in text and (mark == "." or "." not in text):
            try:
                values = np.array(text.replace(mark, ".").split("\0"), dtype=float)
            except ValueError:
                values = np.array([np.nan])
            if (np.abs(values) <= LARGEST).all():
                return values.reshape(len(block), -1)
    values = np.empty((len(block), len(columns)))
    for i, row in enumerate(block):
        cells = table.fitted(row)
        for j, at in enumerate(columns):
            try:
                values[i, j] = parse(cells[at], mark).value
            except ValueError as error:
                raise InputError(f"{table.path}: row {row[0]}: {quoted(table.header[at])}: {error}") from None
    return values
