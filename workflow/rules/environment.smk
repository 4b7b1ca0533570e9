# Which Python and which copy of the library the jobs use.

import os
import shlex
import sys

# In a checkout, the jobs run the library beside this workflow, whichever copy is installed.
if (ROOT / "src" / "pilotrct").is_dir():
    sys.path.insert(0, str(ROOT / "src"))
    os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, [str(ROOT / "src"), os.getenv("PYTHONPATH")])))

# Snakemake puts the interpreter's path into shell commands unquoted, so an awkward one is found on PATH instead.
if shlex.quote(sys.executable) != sys.executable:
    folder, sys.executable = os.path.split(sys.executable)
    os.environ.update(PATH=os.pathsep.join([folder, os.getenv("PATH", "")]))

ENVIRONMENT = str(ROOT / "environment.yml")
