"""Numbers as people write them: 12.5%, $40, 1,250, 0,28 and 1e-3."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from pilotrct.errors import LARGEST, InputError, quoted

_MONEY = r"(?:[A-Z]{0,2}[$€£¥₹₩]|USD|EUR|GBP|CHF|CAD|AUD)"
_NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?{_MONEY}? ?(?P<inner>-?)(?P<digits>[0-9.,][0-9.,' ]*?)"
    rf"(?:[eE](?P<exponent>[-+]?[0-9]{{1,3}}))? ?(?:(?P<percent>%)|{_MONEY})?"
)
_LOOKALIKES = str.maketrans("\u2212\u2013\u2019", "--'", "\u200b")


def _grammar(decimal: str, grouping: str) -> re.Pattern[str]:
    """Digits in threes, or in twos and then a three as in India, with an optional fraction."""
    grouped = rf"[1-9]\d{{0,2}}(?:[{grouping}' ]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    grouped = grouped if decimal == "." else grouped.partition("|")[0]
    return re.compile(rf"(?=.*\d)({grouped}|\d*)(?:[{decimal}](\d*))?")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}


@dataclass(frozen=True)
class Number:
    """`places` counts the decimal places of `value` that were written, which says how it was rounded."""

    value: float
    percent: bool = False
    places: int = 0


def readings(text: str) -> dict[str, Number]:
    """What the text means under each decimal mark that can read it."""
    text = unicodedata.normalize("NFKC", text[:200]).translate(_LOOKALIKES).strip()
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    parts, found = _NUMBER.fullmatch(text), {}
    if parts is None or (parts["sign"] and parts["inner"]):
        return {}
    for mark, grammar in _GRAMMARS.items():
        if digits := grammar.fullmatch(parts["digits"].strip()):
            whole, fraction = re.sub(r"\D", "", digits[1]), digits[2] or ""
            power = int(parts["exponent"] or 0) - 2 * bool(parts["percent"])
            value = float(f"{parts['sign']}{parts['inner']}0{whole}.{fraction}e{power}")
            found[mark] = Number(value, bool(parts["percent"]), len(fraction) - power)
    return found


def parse(cell: object, mark: str | None = ".") -> Number:
    """Read one cell. With no `mark`, it must mean the same under both. Raises ValueError with the cause."""
    if isinstance(cell, bool) or not isinstance(cell, str | int | float):
        raise ValueError("is empty" if cell is None else f"must be a number, not {quoted(cell)}")
    text = cell if isinstance(cell, str) else repr(cell)
    if not text.strip():
        raise ValueError("is empty")
    found = readings(text)
    mark = mark if isinstance(cell, str) else "."
    if not found:
        special = text.strip().lstrip("+-.").lower() in ("nan", "inf", "infinity")
        raise ValueError(f"{quoted(text)} is not a {'finite ' * special}number")
    if mark is None:
        if len({number.value for number in found.values()}) > 1:
            raise ValueError(
                f"{quoted(text)} is ambiguous: it could be {found['.'].value:g} or {found[','].value:g}, and no "
                "other cell shows which mark is the decimal one; write it without a thousands separator"
            )
        mark = next(iter(found))
    if mark not in found:
        raise ValueError(f"{quoted(text)} is not a number here; write decimals with {quoted(mark)}")
    if not math.isfinite(found[mark].value) or abs(found[mark].value) > LARGEST:
        raise ValueError(f"{quoted(text)} is beyond the limit of {LARGEST:g}")
    return found[mark]


def decimal_mark(cells: Iterable[tuple[str, object]], source: object) -> str | None:
    """The mark that a table's cells, given with their places, agree on; None if none of them shows it."""
    shown: dict[str, str] = {}
    for place, cell in cells:
        if isinstance(cell, str) and not cell.isdigit() and len(found := readings(cell)) == 1:
            shown.setdefault(next(iter(found)), f"{quoted(cell)} ({place})")
        if len(shown) == 2:
            raise InputError(f"{source}: mixes a decimal point, {shown['.']}, with a decimal comma, {shown[',']}")
    return next(iter(shown), None)
