import warnings

import pytest

import pilotrct
from tests.scenarios import write_scenario


@pytest.fixture
def load(tmp_path):
    """Write a scenario, with this text as types.csv, and read it. Its warnings are in its notes."""

    def call(table="", **sections):
        (tmp_path / "types.csv").write_text(table, encoding="utf-8")
        with warnings.catch_warnings(action="ignore"):
            return pilotrct.load(write_scenario(tmp_path, **({"pilot": "{alpha: 0.05, budget: 400}"} | sections)))

    return call


@pytest.fixture
def refused(load):
    """The message with which that is refused."""

    def call(*table, **sections):
        with pytest.raises(pilotrct.InputError) as error:
            load(*table, **sections)
        return str(error.value)

    return call
