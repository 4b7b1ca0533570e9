"""CSV, TSV and XLSX files as a header and numbered rows.

The caller says what a header looks like. That finds the delimiter or the sheet, and skips any title.
"""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

from pilotrct.errors import InputError, quoted, warn
from pilotrct.formats import sizes
from pilotrct.formats.numbers import decimal_mark, parse, readings
from pilotrct.formats.text import decode, read_bytes

Row = tuple[int, Sequence[object]]
"""A row's number, as an editor or spreadsheet shows it, and its cells."""

Score = Callable[[list[str]], float]
"""How much a row looks like the header: 1 or more if it is one."""

_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?]|#+$)")


@dataclass(frozen=True)
class Table:
    """`delimiter` is empty for a workbook. `lines` counts a text file's lines of numbers, before any is parsed."""

    path: Path
    header: list[str]
    header_row: int
    rows: Iterator[Row]
    delimiter: str = ""
    lines: int = 0

    def decimal_mark(self, rows: Sequence[Row], columns: Sequence[int]) -> str | None:
        """The mark that these cells show. Failing that, a point where the format makes one likely."""
        cells = [(f"row {number}", row[at]) for number, row in rows for at in columns if at < len(row)]
        mark = decimal_mark(cells, self.path)
        if mark is None and not self.delimiter:
            for place, cell in cells:
                if isinstance(cell, str) and len({n.value for n in readings(cell).values()}) > 1:
                    warn(f"{self.path}: {place}: the text {quoted(cell)} was read as {parse(cell).value:g}")
                    break
        return mark or ("." if self.delimiter in ("", ",") else None)

    def fitted(self, row: Row) -> Sequence[object]:
        """The row's cells, padded to the header's width. Cells beyond the last heading are an error."""
        number, cells = row
        if self.delimiter and any(map(text_of, cells[self.width :])):
            hint = "; put a name or number that holds a comma in quotes" if self.delimiter == "," else ""
            raise InputError(f"{self.path}: row {number}: has more cells than the header has columns{hint}")
        if self.delimiter and len(cells) < self.width and "\n" in str(cells[-1]):
            raise InputError(f"{self.path}: row {number}: ends inside quotes; is a quotation mark left open above?")
        return [*cells, *[None] * (len(self.header) - len(cells))]

    @cached_property
    def width(self) -> int:
        return max(at for at, heading in enumerate(self.header, 1) if heading)


def read_table(path: Path, score: Score, most_bytes: int) -> Table:
    """If no row is a header, the likeliest is returned, and the caller says what it lacks."""
    data = read_bytes(path, most_bytes)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: is an old-style or password-protected workbook; save it as XLSX or CSV")
    if data.startswith(b"PK\x03\x04"):
        return _workbook(path, data, score, min(most_bytes, sizes.WORKBOOK_BYTES))
    text = decode(data, path)
    lines = sum(1 for _ in re.finditer(r"^[^#\n\d]*\d", text, re.MULTILINE))
    tables: dict[tuple[float, int], Table] = {}
    for delimiter in ",;\t|":
        try:
            found, number, header, rows = _find_header(_delimited(path, text, delimiter), score)
        except InputError:
            if delimiter in text[:1000]:
                raise
            continue
        tables.setdefault((found, len(header)), Table(path, header, number, rows, delimiter, lines))
        if found >= 1 and len(header) > 1:
            break
    return _nonempty(path, tables[max(tables)] if tables else None)


def text_of(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell).strip()


def is_comment(cell: object) -> bool:
    return isinstance(cell, str) and cell.startswith("#") and not _SPREADSHEET_ERROR.match(cell)


def _nonempty(path: Path, table: Table | None) -> Table:
    if table is None or not table.header:
        raise InputError(f"{path}: is empty, or has no header row")
    return table


def _find_header(rows: Iterator[Row], score: Score) -> tuple[float, int, list[str], Iterator[Row]]:
    best: tuple[float, int, list[str]] = (-1, 0, [])
    for number, cells in islice(rows, sizes.ROWS_ABOVE_HEADER):
        header = [text_of(cell) for cell in cells]
        found = score(header)
        if found < 1 and is_comment(header[0]):
            continue
        if (found, sum(map(bool, header))) > (best[0], sum(map(bool, best[2]))) or found >= 1:
            best = found, number, header
        if found >= 1:
            break
    return *best, rows


def _delimited(path: Path, text: str, delimiter: str) -> Iterator[Row]:
    lines = (line[0] for line in re.finditer(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if "".join(cells).strip():
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"{path}: row {reader.line_num}: {error}; is a quotation mark left open?") from None


def _workbook(path: Path, data: bytes, score: Score, most_bytes: int) -> Table:
    from openpyxl import load_workbook  # slow to import, and most tables are text

    try:
        unpacked = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked > most_bytes:
            raise InputError(f"{path}: unpacks to {unpacked >> 20:,} MB; the limit is {most_bytes >> 20} MB")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    except InputError:
        raise
    except Exception as error:  # openpyxl lets a damaged file raise almost anything
        raise InputError(f"{path}: is not a readable XLSX workbook ({error})") from None
    sheets = {}
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # the stated size can be wrong, or huge
            sheets[sheet.title] = _find_header(_cells(path, sheet.iter_rows(values_only=True)), score)
    if not sheets:
        return _nonempty(path, None)
    title = max(sheets, key=lambda name: min(sheets[name][0], 1))
    if sum(found >= 1 for found, *_ in sheets.values()) > 1:
        warn(f"{path}: several sheets hold such a table; the first, {quoted(title)}, was read")
    _, number, header, rows = sheets[title]
    return _nonempty(path, Table(path, header, number, rows))


def _cells(path: Path, rows: Iterable[Sequence[object]]) -> Iterator[Row]:
    seen = 0
    try:
        for number, cells in enumerate(rows, 1):
            seen += len(cells)
            if seen > sizes.DRAW_CELLS or number > 2**20:
                raise InputError(f"{path}: row {number}: the sheet is over the limit of {sizes.DRAW_CELLS:,} cells")
            if cells.count(None) < len(cells) and any(map(text_of, cells)):
                yield number, cells
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{path}: is not a readable XLSX workbook ({error})") from None
