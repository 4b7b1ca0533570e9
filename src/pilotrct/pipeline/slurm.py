"""Refuse a cluster set-up under which the Slurm plugin could wait for a finished job for ever."""

import re
import subprocess

from pilotrct.errors import InputError

_LONGEST_WAIT = 180
"""Seconds. The plugin asks less and less often while no job ends, down to this."""


def check_polling(command: str | None, first_wait: int) -> None:
    """The arguments are the plugin's status command and the seconds before its first check."""
    try:
        shown = subprocess.run(["scontrol", "show", "config"], capture_output=True, text=True, timeout=60).stdout
    except (OSError, subprocess.TimeoutExpired):
        return  # the plugin says so better
    if cause := polling_fault(shown, command, first_wait):
        raise InputError(f"Slurm: {cause}")


def polling_fault(slurm_config: str, command: str | None, first_wait: int) -> str | None:
    """squeue forgets a job MinJobAge seconds after it ends, and sacct needs accounting."""
    found = re.search(r"^MinJobAge\s*=\s*(\d+)", slurm_config, re.MULTILINE)
    if not found:
        return None
    age = int(found[1])
    accounting = bool(re.search(r"^AccountingStorageType\s*=.*slurmdbd", slurm_config, re.MULTILINE))
    uses_sacct = command == "sacct" or age < 3 * first_wait  # the plugin's own rule for falling back
    if (uses_sacct and accounting) or (not uses_sacct and age > _LONGEST_WAIT):
        return None
    if accounting:
        return f"MinJobAge is {age} s, so squeue could miss a finished job; add --slurm-status-command sacct"
    if age > _LONGEST_WAIT:
        return (
            "sacct needs accounting, which this cluster lacks; use --slurm-status-command squeue, "
            f"with --slurm-init-seconds-before-status-checks at most {age // 3}"
        )
    return (
        f"with no accounting and a MinJobAge of {age} s, the plugin could wait for a finished job for ever; ask for "
        f"a MinJobAge above {_LONGEST_WAIT}, or build inside one allocation: srun -c 8 snakemake --cores 8"
    )
