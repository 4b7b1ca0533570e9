"""The reference cases, through the command line."""

import json

import pytest

from tests.scenarios import CASES, EXPECTED, case


@pytest.fixture
def answer(cli):
    def call(command, name, *arguments):
        status, out, _ = cli(command, CASES / f"{name}.yaml", *arguments, "--json")
        assert status == 0
        return json.loads(out)

    return call


@pytest.mark.parametrize("name", EXPECTED)
def test_evaluate(answer, name):
    expected = EXPECTED[name]["evaluate"]
    found = answer("evaluate", name, "--sample", ",".join(map(str, expected["sample"])))
    assert found["value"] == pytest.approx(expected["value"], abs=1e-10)
    assert 0 < found["adopt_probability"] <= found["pass_probability"] < 1
    assert 0 < found["efficiency"] <= 1


@pytest.mark.parametrize("name", EXPECTED)
def test_design(answer, name):
    expected, found, scenario = EXPECTED[name]["design"], answer("design", name), case(name)
    assert found["value"] == pytest.approx(expected["value"], abs=1e-9)
    assert list(found["sample"].values()) == pytest.approx(expected["sample"], abs=0.06)
    assert found["whole_value"] <= found["value"] <= found["upper_bound"] <= found["value"] * (1 + 1e-6)
    whole = scenario.counts(found["whole_sample"])
    assert scenario.within_limits(whole)
    assert whole @ scenario.cost == pytest.approx(found["whole_spent"])
    assert max(found["spent"], found["whole_spent"]) <= scenario.budget


@pytest.mark.parametrize("name", [name for name in EXPECTED if "thresholds" in EXPECTED[name]])
def test_thresholds(answer, name):
    expected, found = EXPECTED[name]["thresholds"], answer("thresholds", name)
    assert found["single_type"] == expected["single_type"]
    for key in ("single_type_until", "representative_from"):
        assert found[key] == pytest.approx(expected[key], rel=1e-5)
