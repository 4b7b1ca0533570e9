"""Where a scenario's tables come from: files beside it or, from Python, DataFrames."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pilotrct.formats.tables import Score, Table, from_frame, read_table


def is_frame(given: object) -> bool:
    """Nobody has a DataFrame without having imported pandas, which is too slow to import just to ask."""
    return "pandas" in sys.modules and isinstance(given, sys.modules["pandas"].DataFrame)


def beside(source: Path, name: str) -> Path:
    return source.parent / name.replace("\\", "/")


def open_table(given: Any, source: Path, key: str, score: Score, most_bytes: int, sheet: str | None = None) -> Table:
    if is_frame(given):
        return from_frame(given, f"{source}: {key}")
    return read_table(beside(source, given), score, most_bytes, sheet)


def plain(value: Any) -> Any:
    """Python's mappings, arrays and paths as the dicts, lists and text of a file. DataFrames stay."""
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(type(value), "tolist"):
        return value.tolist()
    return list(map(plain, value)) if isinstance(value, list | tuple) else value
