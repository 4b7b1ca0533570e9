"""Start the packaged workflow in a folder of the user's."""

import os
import re
import sys
from pathlib import Path
from typing import NoReturn

from pilotrct.files import write

_PACKAGE = Path(__file__).parents[1]


def launch(directory: Path, arguments: list[str]) -> NoReturn:
    """Become Snakemake, with its caches and matplotlib's inside `directory`. Later arguments override ours."""
    root = _PACKAGE / "_workflow" if (_PACKAGE / "_workflow").is_dir() else _PACKAGE.parents[1]
    scratch = directory.resolve() / ".snakemake" / "scratch"
    scratch.mkdir(parents=True, exist_ok=True)
    os.chdir(directory)
    if not os.path.lexists("config.yaml"):
        write("config.yaml", (root / "config.yaml").read_bytes())

    environment = os.environ | dict.fromkeys(("XDG_CACHE_HOME", "MPLCONFIGDIR", "TMPDIR"), str(scratch))
    if (_PACKAGE / "plots" / "__pycache__").exists():
        environment["PYTHONDONTWRITEBYTECODE"] = "1"
    else:  # the installer compiled nothing, and every job would compile the libraries again
        environment["PYTHONPYCACHEPREFIX"] = str(scratch / "bytecode")
    arguments = [_packaged(argument, root) for argument in arguments]
    ours = ["--snakefile", str(root / "Snakefile"), "--rerun-incomplete"]
    if not any(each.startswith(("--profile", "--workflow-profile", "--executor")) for each in arguments):
        ours = ["--cores", "all", *ours]
    os.execve(sys.executable, [sys.executable, "-m", "snakemake", *ours, *arguments], environment)


def _packaged(argument: str, root: Path) -> str:
    """The shipped profile and overlay are named as they are in a checkout, alone or after `--option=`."""
    found = re.fullmatch(r"(--[\w-]+=)?((?:\./)?workflow/.*)", argument)
    return f"{found[1] or ''}{root / found[2]}" if found and not Path(found[2]).exists() else argument
