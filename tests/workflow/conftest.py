import shutil
import sys

import pytest

from tests.scenarios import CASES, TRIALS, write_awkward
from tests.workflow.project import clone, command, replace_in, run


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The default build and three studies, from a fresh clone. Its folder and its Python have awkward paths."""
    folder = clone(tmp_path_factory.mktemp("built") / "étude pilote")
    (folder / "my studies").mkdir()
    write_awkward(folder / "my studies", "odd names.yaml", pilot="{alpha: 0.05}")
    for name in ("skewed_draws.yaml", "skewed_draws.csv"):
        shutil.copy(CASES / name, folder / "my studies")
    shutil.copy(TRIALS / "sites_with_stakes.yaml", folder / "my studies")
    studies = ", ".join(f"my studies/{name}.yaml" for name in ("odd names", "skewed_draws", "sites_with_stakes"))
    replace_in(folder / "config.yaml", "studies: []", f"studies: [{studies}]")
    environment = folder.with_name("un environnement")
    environment.symlink_to(sys.prefix)
    run(command(python=environment / "bin/python"), folder)
    return folder


@pytest.fixture
def copy(built, tmp_path):
    """That build, to change."""
    return shutil.copytree(built, tmp_path / "copie à moi")
