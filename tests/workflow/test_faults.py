"""After a fault, the documented commands give the bytes of an undisturbed build."""

import os
import resource
import shutil
import signal
import subprocess

import pytest

from pilotrct.files import read_json
from tests.workflow.project import checksums, command, replace_in, snakemake
from tests.workflow.slurm import wait_for

TARGETS = ["figures/fig6_case_study.pdf", "figures/sensitivity.pdf", "results/grids/nslm/monte_carlo.csv"]


@pytest.fixture
def empty(copy):
    for name in ("results", "figures", "logs", ".snakemake"):
        shutil.rmtree(copy / name)
    return copy


def resume(folder, targets, cores):
    """What `make resume` runs."""
    snakemake(folder, "--unlock")
    snakemake(folder, *targets, "--rerun-incomplete", cores=cores)


def test_killed_twice_and_resumed_on_other_core_counts(built, empty):
    for sign, cores in (("results/thresholds/nslm.json", 1), ("results/frontier/nslm.csv", 3)):
        arguments = command(*TARGETS, "--rerun-incomplete", cores=cores)
        build = subprocess.Popen(arguments, cwd=empty, start_new_session=True, stderr=subprocess.DEVNULL)
        try:
            wait_for((empty / sign).exists, sign, 600)
        finally:
            os.killpg(build.pid, signal.SIGKILL)
        assert build.wait() == -signal.SIGKILL
        snakemake(empty, "--unlock")
    (empty / "figures").mkdir(exist_ok=True)
    (empty / "figures/.fig6_case_study.pdf.partial").write_text("what a kill in mid-write leaves")
    resume(empty, TARGETS, cores=8)
    found = checksums(empty)
    assert found.keys() >= set(TARGETS)
    assert found.items() <= checksums(built).items()


def test_a_write_that_runs_out_of_room(built, empty):
    """A limit on file size stands in for a full disk: both cut a write short with an OSError."""
    target = "figures/fig6_case_study.png"

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2**16, 2**16))

    text = snakemake(empty, target, expect=None, preexec_fn=limit)
    assert "File too large: 'figures/fig6_case_study.png'" in text
    assert checksums(empty).items() <= checksums(built).items(), "nothing half-written remains"
    resume(empty, [target], cores=2)
    assert target in checksums(empty)
    assert checksums(empty).items() <= checksums(built).items()


def test_a_failed_job_shows_its_cause_and_its_log(copy):
    replace_in(copy / "my studies/awkward.csv", ",100,", ",many,")
    text = snakemake(copy, "results/thresholds/odd_names.json", expect=None)
    assert "awkward.csv: row 2" in text and "'many' is not a number (log: logs/thresholds/odd_names.log)" in text
    assert "'many' is not a number" in (copy / "logs/thresholds/odd_names.log").read_text(encoding="utf-8")


def test_blas_threads_follow_the_rule_and_do_not_change_the_bytes(built, copy):
    target, log = "results/thresholds/nslm.json", copy / "logs/thresholds/nslm.log"
    snakemake(copy, target, "--force", env=os.environ | {"OPENBLAS_NUM_THREADS": "7"})
    assert "1 BLAS thread" in log.read_text()
    snakemake(copy, target, "--force", "--set-threads", "thresholds=2")
    assert "2 BLAS thread" in log.read_text()
    assert read_json(copy / target) == read_json(built / target)
