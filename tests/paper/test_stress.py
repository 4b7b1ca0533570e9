import pytest
import yaml

from pilotrct.paper.config import CaseStudy, Stress
from pilotrct.paper.stress.changes import stress_table
from pilotrct.paper.stress.summary import summary
from tests.workflow.project import ROOT

CONFIG = yaml.safe_load((ROOT / "config.yaml").read_text())
CASE = CaseStudy(**CONFIG["case_study"])


def rows_of(test, case=CASE, **settings):
    found = summary({test: stress_table(test, case, Stress(**settings))})[test]
    return [found, *found["others"]]


@pytest.mark.parametrize(
    ("test", "expected"),
    [
        ("unchanged", [323.359, 823.415]),
        ("pilot_alpha", [91.28, 285.74, 239.22, 629.67, 24.55, 110.89]),
        ("whole_schools", [500, 1100]),
        ("setup_cost", [670.87, 1375.16, 448.69, 952.75]),
    ],
)
@pytest.mark.slow
def test_thresholds(test, expected):
    found = [row[key] for row in rows_of(test) for key in ("single_type_until", "representative_from")]
    assert found == pytest.approx(expected, abs=0.006)


@pytest.mark.slow
def test_with_alpha_chosen_neither_the_stakes_nor_the_means_matter():
    rows = rows_of("alpha_chosen", value_per_effect=[1e5, 6e4])
    assert [row["representative_from"] for row in rows] == pytest.approx([22.9108] * 3, abs=1e-3)
    assert all(row["single_type_until"] is None and "2 types tie" in row["single_type_until_reason"] for row in rows)


def test_where_there_is_no_threshold_there_is_a_reason():
    (reweighted,), wrong = rows_of("reweighted"), rows_of("wrong_type")
    assert reweighted["representative_always"] and "all 6 types" in reweighted["single_type_until_reason"]
    assert len(wrong) == 5 and 0 < wrong[0]["representative_from"] < 823
    assert all((row["representative_from"] is None) == bool(row["representative_from_reason"]) for row in wrong)
    assert wrong[-1]["representative_always"]


def test_the_shipped_settings_are_the_defaults():
    assert Stress(**CONFIG["stress"]) == Stress()
    assert Stress(setup_cost=20).setup_cost == [20]
