import pytest
import yaml

from pilotrct import InputError
from pilotrct.cli.starter import write_starter
from pilotrct.pipeline.settings import settings
from tests.workflow.project import ROOT


def study_names(*paths):
    config = yaml.safe_load((ROOT / "config.yaml").read_text()) | {"studies": list(map(str, paths))}
    return list(settings(config, [ROOT / "config.yaml"]).studies)


def test_folders_made_by_init_can_all_be_studies(tmp_path):
    north, south, other = (write_starter(tmp_path / name)[0] for name in ("north", "a/my south", "b/my south"))
    assert study_names(north) == ["scenario"]
    assert study_names(north, south) == ["north_scenario", "my_south_scenario"]
    assert study_names(south, other, north) == ["a_my_south_scenario", "b_my_south_scenario", "north_scenario"]
    with pytest.raises(InputError, match="list it once"):
        study_names(north, north)
