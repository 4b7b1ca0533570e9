import importlib.metadata

import pytest

from pilotrct.pipeline import fingerprint
from tests.workflow.project import ROOT


@pytest.mark.parametrize(
    ("library", "script", "matters"),
    [
        ("pyyaml", "calibrate", True),
        ("pillow", "figure", True),
        ("fonttools", "figure", True),
        ("pillow", "thresholds", False),
    ],
)
def test_a_library_reruns_the_jobs_that_use_it(monkeypatch, library, script, matters):
    path = ROOT / f"workflow/scripts/{script}.py"
    before = fingerprint.code_digest(path)
    monkeypatch.setattr(
        fingerprint, "_version", lambda name: importlib.metadata.version(name) + "+1" * (name == library)
    )
    assert (fingerprint.code_digest(path) != before) == matters
