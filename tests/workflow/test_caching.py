"""A change reruns what depends on it, and little else."""

import re
import shutil

import pytest

from tests.workflow.project import ROOT, checksums, clone, figure_files, pending, replace_in, snakemake

SUMMARIES = {"results/report.html", "results/manifest.json"}


def matching(folder, pattern):
    return {path for path in checksums(folder) if re.search(pattern, path)}


@pytest.mark.parametrize(
    ("file", "old", "new", "reruns"),
    [
        (
            "config.yaml",
            "seed: 2",
            "seed: 3",
            r"grids/.*/(shards|monte)|simplex(_monte|\.)|claims|evidence/(?!case)|report|manifest",
        ),
        ("my studies/awkward.csv", ",100,", ",900,", "odd_names|manifest"),
        ("my studies/skewed_draws.csv", "-0.0349", "-0.0348", "skewed_draws|manifest"),
        ("my studies/skewed_draws.yaml", "size: 8000", "size: 9000", "skewed_draws|manifest"),
        ("src/pilotrct/plots/theme.py", "#222222", "#111111", "figures/|html|plans/.*(csv|tex)|manifest"),
        ("src/pilotrct/paper/figures/simplex.py", "YlGn", "BuGn", "figures/simplex|report|manifest"),
        ("src/pilotrct/pages/templates/base.html", "#222", "#111", "html|plans/.*(csv|tex)|manifest"),
        ("workflow/scripts/table1.py", "import job", "import job  # changed", "table1|report|manifest"),
        ("workflow/claims.yaml", "tolerance: 0.05", "tolerance: 0.04", "claims|report|manifest"),
    ],
)
def test_exactly_these_rerun(copy, file, old, new, reruns):
    replace_in(copy / file, old, new)
    assert pending(copy) == matching(copy, reruns)


def test_a_change_deep_in_the_library_reruns_what_imports_it(copy):
    replace_in(copy / "src/pilotrct/objective/normal.py", "1e-7", "1e-8")
    assert checksums(copy).keys() - pending(copy) == matching(copy, "scenarios|fig1_|fig3_")


def test_a_missing_intermediate_is_rebuilt(copy):
    (copy / "results/grids/nslm/shards/2.csv").unlink()
    assert pending(copy) == {"results/grids/nslm/shards/2.csv", "results/grids/nslm/monte_carlo.csv", *SUMMARIES}


def test_results_that_outlived_their_records_are_rebuilt(copy):
    shutil.rmtree(copy / ".snakemake")
    assert pending(copy) == checksums(copy).keys()


def test_a_fresh_clone_recomputes_committed_results_even_if_asked_for_alone(tmp_path):
    folder = clone(tmp_path / "clone")
    pngs = {name for name in figure_files() if name.endswith("png")}
    assert pngs | {"results/audit/claims.csv"} == checksums(folder).keys()
    assert checksums(folder).keys() <= pending(folder, *checksums(folder))
    assert pending(folder, "figures/fig6_case_study.png") == {
        *("results/scenarios/nslm.yaml", "results/thresholds/nslm.json", "results/frontier/nslm.csv"),
        *("figures/fig6_case_study.pdf", "figures/fig6_case_study.png"),
    }


def test_a_pull_after_a_dry_run_does_not_stand_in_for_the_audit(tmp_path):
    folder = clone(tmp_path / "clone")
    snakemake(folder, "--dry-run")
    clone(folder)  # writes the committed results again
    replace_in(folder / "config.yaml", "prior_correlation: 0.5", "prior_correlation: 0.3")
    assert {"results/thresholds/nslm.json", "results/audit/claims.csv"} <= pending(folder, "check")
    assert checksums(folder).keys() <= pending(folder, *checksums(folder))


@pytest.mark.parametrize("path", ["results/audit/claims.csv", "figures/fig6_case_study.png", "results/plans/nslm.tex"])
def test_a_result_that_was_replaced_is_built_again(built, copy, path):
    (copy / path).write_text("from elsewhere")
    assert path in pending(copy, path, "--rerun-triggers", "mtime")
    assert (copy / path).read_text() == "from elsewhere", "a dry run destroys nothing"
    snakemake(copy, path)
    assert checksums(copy) == checksums(built)


def test_a_study_is_followed_by_a_rerun_on_dates_alone(copy):
    replace_in(copy / "my studies/awkward.csv", ",100,", ",900,")
    assert pending(copy, "--rerun-triggers", "mtime") == matching(copy, "odd_names|manifest")


def test_switching_branch_and_back_reruns_nothing(copy):
    for top in ("src", "workflow", "my studies"):
        for path in (copy / top).rglob("*"):
            path.touch()
    assert pending(copy) == set()


def test_the_overlay_adds_shards_and_keeps_those_there_are(copy):
    text = snakemake(copy, "--configfile", "workflow/hundredfold.yaml", "--dry-run")
    assert re.search(r"monte_carlo_shard +1584\n", text), "396 more for each of four studies"
    assert re.search(r"sensitivity_shard +200\n", text)


def test_every_rule_tracks_the_script_that_it_runs():
    text = "".join(path.read_text() for path in sorted(ROOT.glob("workflow/rules/*.smk")))
    pairs = re.findall(r'code=(?:lambda wildcards: )?code\(\s*"(\w+)".*?scripts/(\w+)\.py', text, re.DOTALL)
    assert len(pairs) == text.count("\nrule ")
    assert all(tracked == run for tracked, run in pairs)
    assert text.count("stamp=STAMP") == len(pairs)


def test_no_job_on_the_login_node_loads_a_study(built):
    text = snakemake(built, "--dry-run", "--forceall", "--profile", "workflow/profiles/slurm")
    loading = re.findall(r"^(\w*rule) \w+:\n +input: .*\.snakemake/studies/", text, re.MULTILINE)
    assert set(loading) == {"rule"}
