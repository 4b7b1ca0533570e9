"""What a table's cell can hold, whichever kind of file it came from."""

import re
from collections.abc import Sequence

Row = tuple[int, Sequence[object]]
"""A row's number, as an editor or spreadsheet shows it, and its cells."""

_SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?]|#+$)")
_MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "none", "null", ".", "..", "-", "--", "\u2013", "\u2014"}


class Percent(float):
    """A number that its workbook shows as a percentage. Shown as 5%, it is 0.05."""


class Unsaved(str):
    """The address of a formula whose workbook holds no result for it."""

    @property
    def cause(self) -> str:
        return f"cell {self} is a formula with no saved value; open the workbook in a spreadsheet and save it again"


def text_of(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell).strip()


def is_comment(cell: object) -> bool:
    return isinstance(cell, str) and cell.startswith("#") and not _SPREADSHEET_ERROR.match(cell)


def is_missing(cell: object) -> bool:
    """Blank, or how R, Stata, pandas and people write that there is no value."""
    return text_of(cell).casefold() in _MISSING
