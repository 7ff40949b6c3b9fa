"""What was written against wilnet 0.1.0, or stored by it, still works."""

import re
import runpy
import shutil
from pathlib import Path

import pytest

from tests.real_data import ROOT
from tests.workflow.project import Project
from wilnet.study.planning.config import load_yaml

HERE = Path(__file__).parent
STORED = HERE / "study/stored"
TABLES = ["stored/tables/summary_sim.tsv", "stored/tables/summary_karate.tsv"]


@pytest.fixture
def study(tmp_path):
    return Project.create(tmp_path / "study", load_yaml(HERE / "study/config.yaml"))


def restore(study, *folders):
    for folder in folders:
        shutil.copytree(STORED / folder, study.path / "stored" / folder, copy_function=shutil.copy)


def differences(study, *folders):
    files = [path.relative_to(STORED) for f in folders for path in (STORED / f).rglob("*.*")]
    assert files
    built = study.path / "stored"
    return [file for file in files if (built / file).read_bytes() != (STORED / file).read_bytes()]


def test_a_program(monkeypatch):
    monkeypatch.chdir(ROOT)
    assert runpy.run_path(str(HERE / "program.py"))["facts"]["edges"] == 426


def test_stored_graphs_give_the_same_scores(study):
    restore(study, "graphs", "data")
    assert not {"simulate", "prepare"} & set(study.run(*TABLES, "predictions").jobs)
    assert differences(study, "scores", "tables", "predictions") == []


def test_stored_scores_give_the_same_tables(study):
    restore(study, "graphs", "data", "scores", "timings")
    assert "evaluate" not in study.run(*TABLES, "stored/tables/claims.tsv").jobs
    assert differences(study, "tables") == []


def test_the_full_config_with_its_targets_and_the_slurm_profile(study):
    shutil.copy(HERE / "full_config.yaml", study.path / "config.yaml")
    shutil.copy(HERE / "slurm_profile.yaml", study.path / "profiles/slurm/config.yaml")
    targets = ["all", "simulations", "real", "theory", "calibration", "predictions", "extras"]
    run = study.plan(*targets, "phase", "--profile", "profiles/slurm", "--config", "replicates=4")
    assert run.jobs["evaluate"] == 4 * 122
    assert len(re.findall("Group job scores ", run.output)) == 13  # of 40 jobs each
