import re
import sys

import pytest

from tests.workflow.project import run


@pytest.mark.parametrize("form", ["--configfile=workflow/hundredfold.yaml", "--configfile workflow/hundredfold.yaml"])
def test_the_packaged_overlay_is_found_in_either_form(tmp_path, form):
    text = run([sys.executable, "-m", "pilotrct", "run", "--", "--dry-run", *form.split()], tmp_path)
    assert re.search(r"monte_carlo_shard +400\n", text)
