"""The audit can fail: a wrong formula, a wrong number or a toothless control each read `differs`."""

from dataclasses import asdict

import numpy as np
import pytest

import pilotrct
from pilotrct.objective.components import Normals
from pilotrct.objective.exact import Exact
from pilotrct.paper.audit.checks import case_study, elliptical, large_budget, model, small_budget
from pilotrct.paper.audit.finding import Finding
from pilotrct.paper.audit.ledger import require_agreement, verdicts
from pilotrct.paper.audit.problems import Problems
from tests.scenarios import case
from tests.workflow.project import ROOT


@pytest.fixture
def differing(monkeypatch):
    """The ids that differ in a small audit, leaving out the two slow bounds."""
    for slow in ("_single_type_bound", "_optimum_bound"):
        monkeypatch.setattr(case_study, slow, lambda *_: Finding(0.0, ""))

    def audit():
        scenario = case("nslm")
        parts = {part: part.findings(Problems(12, seed=5)) for part in (model, small_budget, large_budget, elliptical)}
        parts[case_study] = case_study.findings(scenario, asdict(pilotrct.thresholds(scenario)))
        found = {f"{part.__name__.rpartition('.')[2]}.{k}": v for part, each in parts.items() for k, v in each.items()}
        table = verdicts(ROOT / "workflow/claims.yaml", found)
        assert (table["verdict"] != "not_checkable").sum() == len(found), "every finding is in the ledger"
        return set(table["id"][table["verdict"] == "differs"])

    return audit


def test_nothing_differs_under_another_seed(differing):
    assert differing() == set()


def test_a_wrong_objective_is_caught(differing, monkeypatch):
    right = Normals._pilot

    def without_target_covariance(self, linear, quadratic, z1):
        mean, variance, with_u, with_t = right(self, linear, quadratic, z1)
        return mean, variance, with_u, 0.7 * with_t

    monkeypatch.setattr(Normals, "_pilot", without_target_covariance)
    assert {"single_type_until", "representative_from", "pipeline_value", "noise_free_attains"} <= differing()


def test_a_wrong_index_is_caught(differing, monkeypatch):
    right = Exact.signal
    monkeypatch.setattr(Exact, "signal", lambda self: right(self) * np.sqrt(self.scenario.cost))  # forgets the cost
    found = differing()
    assert {"small_budget_two_stage_impact", "index_formula", "remainder_order", "reading_cheapest"} <= found
    assert not any(name.startswith("large_budget") for name in found)


@pytest.mark.parametrize(
    ("fields", "finding", "verdict"),
    [
        ("published: 323, tolerance: 0.5", Finding(323.4, ""), "reproduced"),
        ("published: 323, tolerance: 0.5", Finding(323.6, ""), "differs"),
        ("published: 323, tolerance: 0.5", Finding(None, ""), "differs"),
        ("tolerance: 0", Finding(0.0, "", 1.0), "consistent"),
        ("tolerance: 0", Finding(1.0, "", 1.0), "differs"),
        ("tolerance: 0", Finding(0.0, "", 0.0), "differs"),
        ("tolerance: 6", Finding(float("nan"), "", 9.0), "differs"),
    ],
)
def test_verdicts(tmp_path, fields, finding, verdict):
    (tmp_path / "claims.yaml").write_text(f"claims: [{{id: x, location: here, statement: So., check: a.b, {fields}}}]")
    table = verdicts(tmp_path / "claims.yaml", {"a.b": finding})
    assert table["verdict"].tolist() == [verdict]
    if verdict == "differs":
        with pytest.raises(pilotrct.InputError, match="x: computed"):
            require_agreement(table)
