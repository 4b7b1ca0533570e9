import pytest

from pilotrct import InputError
from pilotrct.pipeline.settings import settings
from tests.scenarios import CASES
from tests.workflow.project import ROOT

TEXT = (ROOT / "config.yaml").read_text()


def checked(tmp_path, old, new):
    assert old in TEXT
    (tmp_path / "config.yaml").write_text(TEXT.replace(old, new, 1))
    return settings([tmp_path / "config.yaml"], {})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("seed:", "sead:", "config.yaml: unknown key 'sead'; did you mean 'seed'?"),
        ("prior_sd: 0.28", "prior_sdd: 0.28", "case_study: unknown key 'prior_sdd'; did you mean 'prior_sd'?"),
        ("prior_sd: 0.28", "prior_sd: 0.28\n  prior_sd: 0.2", "duplicate key 'prior_sd'"),
        ("alpha: 0.025", "alpha: 5", "case_study.alpha: must be a probability"),
        ("prior_correlation: 0.5", "prior_correlation: -0.5", "prior_correlation: no covariance of 6 types"),
        ("frequency: 0.25", "frequency: 0.35", "case_study.moderators[1]: the frequencies sum to 1.1"),
        ("favoured: medium", "favoured: meduim", "did you mean 'medium'?"),
        ("[0.1, 0.05, 0.025]", "[0.1, 0.05]", "prior_means: needs 3 numbers"),
        ("draws: 8192", "draws: 8000", "monte_carlo.draws: must be a power of two"),
        ("shards: 4", "shards: true", "monte_carlo.shards: 'true' is not a number"),
        ("costs: [1.5, 1.2, 1]", "costs: [1, 1]", "illustrations.regimes: costs: needs 3 numbers"),
        ("[0.0, 0.2, 0.8, 0.9]", "[-0.9, 0.9]", "sensitivity.axes.common_correlation: no covariance"),
        ("studies: []", "studies: [missing.yaml]", "missing.yaml: no such file"),
        ("studies: []", f"studies: ['{CASES}/nslm.yaml']", "that another study has"),
    ],
)
def test_a_bad_key_is_named(tmp_path, old, new, message):
    with pytest.raises(InputError) as error:
        checked(tmp_path, old, new)
    assert message in str(error.value)


def test_numbers_that_arrive_as_text(tmp_path):
    assert checked(tmp_path, "alpha: 0.025", "alpha: 1e-3").values["case_study"]["alpha"] == 0.001
    assert checked(tmp_path, "shards: 4", "shards: '7'").values["monte_carlo"]["shards"] == 7
