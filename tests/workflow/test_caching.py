"""A change reruns what it affects, and nothing else."""

import os
import re

import pandas as pd
import pytest

from tests.workflow.project import TABLES, tiny_config


def rerun_methods(project):
    """The methods whose scores are out of date; no graph may be."""
    run = project.plan(*TABLES)
    assert not {"simulate", "prepare"} & set(run.jobs)
    return set(re.findall(r"output: results/scores/\w+/(\w+)/", run.output))


def test_a_second_run_does_nothing(project):
    before = project.contents("scores", "tables", "figures")
    os.utime(project.path / "workflow/wilnet/methods/wil.py")  # touched, not changed
    assert "Nothing to be done" in project.run().output
    assert project.contents("scores", "tables", "figures") == before


def test_replicates_up_and_down(project):
    before = project.contents("tables")
    tables = [*TABLES, "results/tables/claims.tsv"]
    jobs = project.run(*tables, "--config", "replicates=4").jobs
    assert jobs == {"simulate": 1, "evaluate": 6, "collect": 6, "summarise": 2, "findings": 1}
    assert set(pd.read_csv(project.path / TABLES[0], sep="\t")["replicates"]) == {4}
    assert project.run(*tables).jobs == {"collect": 6, "summarise": 2, "findings": 1}
    assert project.contents("tables") == before


@pytest.mark.parametrize(
    ("methods", "rerun"),
    [
        ({"mad": {}}, {"mad"}),
        ({"lgc": {"params": {"sweeps": 31}}}, {"lgc"}),
        ({"wil": {"title": "Another title"}}, set()),
    ],
)
def test_a_change_to_the_methods(project, methods, rerun):
    config = tiny_config()
    project.configure(config | {"methods": config["methods"] | methods})
    assert rerun_methods(project) == rerun


def test_a_removed_method_leaves_no_rows(project):
    project.configure(tiny_config() | {"methods": {"wil": {}}})
    assert project.run(TABLES[0]).jobs == {"summarise": 1}
    assert set(pd.read_csv(project.path / TABLES[0], sep="\t")["method"]) == {"wil"}


@pytest.mark.parametrize(
    ("file", "rerun"),
    [
        ("methods/lgc.py", {"lgc"}),
        ("methods/brand_new.py", set()),
        ("solvers/walk.py", {"wil"}),
        ("solvers/linear.py", {"wil", "lgc", "hmn"}),
    ],
)
def test_a_change_to_the_source(project, file, rerun):
    project.append(f"workflow/wilnet/{file}", "EDITED = True\n")
    assert rerun_methods(project) == rerun


def test_a_change_to_a_users_method_or_its_helper(project):
    config = tiny_config()
    config["methods"]["mine"] = {"method": "mine:vote"}
    project.configure(config | {"replicates": 1})
    project.append("mine.py", "from helper import vote\n")
    project.append("helper.py", "def vote(graph, known):\n    return known.indicator\n")
    project.run(*TABLES)
    project.append("helper.py", "EDITED = True\n")
    assert rerun_methods(project) == {"mine"}


@pytest.mark.parametrize("file", ["output/style.py", "study/figures/curves.py"])
def test_a_change_to_plot_code_reruns_only_figures(project, file):
    project.append(f"workflow/wilnet/{file}", "EDITED = True\n")
    assert set(project.plan().jobs) == {"figure", "page", "all"}


def test_a_deleted_figure_is_one_job(project):
    before = project.contents("figures")
    (project.path / "results/figures/sim.png").unlink()
    assert project.run("results/figures/sim.png").jobs == {"figure": 1}
    assert project.contents("figures") == before


def test_cores_and_workers_change_no_byte(built, fresh):
    """`built` ran on two cores with warm workers; this runs on one without."""
    fresh.run(
        *TABLES,
        "results/tables/claims.tsv",
        "results/tables/comparison.tsv",
        "results/tables/datasets.tsv",
        "results/tables/rho_sim.tsv",
        cores=1,
        env=os.environ | {"WILNET_WORKERS": "off"},
    )
    assert fresh.contents("scores", "tables") == built.contents("scores", "tables")
