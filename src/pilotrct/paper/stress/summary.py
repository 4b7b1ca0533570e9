"""The stress tests' tables as one object."""

from collections.abc import Mapping
from typing import Any

import pandas as pd


def summary(tables: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
    """Under each test: its first row, with the rest as `others`."""
    found = {}
    for test, table in tables.items():
        first, *others = table.astype(object).where(table.notna(), None).to_dict("records")
        found[test] = first | {"others": others}
    return found
