"""What was written against a release, or stored by it, still works."""

import re
import runpy
import shutil
from pathlib import Path

import pytest

from tests.real_data import ROOT
from tests.workflow.project import Project
from wilnet.study.config.schema import load_yaml

HERE = Path(__file__).parent
# By release: the evaluations in its full config at four replicates, and their submissions.
RELEASES = {"v0_1": (4 * 122, 13), "v0_2": (4 * 122, 122), "v0_3": (4 * 122, 122)}
pytestmark = pytest.mark.parametrize("release", RELEASES)


@pytest.fixture
def study(tmp_path, release):
    project = Project.create(tmp_path / "study", load_yaml(HERE / release / "study/config.yaml"))
    for file in (HERE / release / "study").glob("*.*"):
        if file.name != "config.yaml":
            shutil.copy(file, project.path)
    return project


@pytest.fixture
def stored(release):
    return HERE / release / "study/stored"


def restore(study, stored, *folders):
    """Returns the tables that the release made from them."""
    for folder in folders:
        shutil.copytree(stored / folder, study.path / "stored" / folder, copy_function=shutil.copy)
    return [f"stored/tables/{path.name}" for path in (stored / "tables").iterdir()]


def differences(study, stored, *folders):
    files = [path.relative_to(stored) for f in folders for path in (stored / f).rglob("*.*")]
    assert files
    built = study.path / "stored"
    return [file for file in files if (built / file).read_bytes() != (stored / file).read_bytes()]


def test_a_program(monkeypatch, release):
    monkeypatch.chdir(ROOT)
    assert runpy.run_path(str(HERE / release / "program.py"))["facts"]


def test_stored_graphs_give_the_same_scores(study, stored):
    tables = restore(study, stored, "graphs", "data")
    # The benchmark's scores enter none of those tables.
    scores = [f"stored/{path.relative_to(stored)}" for path in stored.glob("scores/*/*/*.tsv")]
    assert not {"simulate", "prepare"} & set(study.run(*tables, *scores, "predictions").jobs)
    assert differences(study, stored, "scores", "tables", "predictions") == []


def test_stored_scores_give_the_same_tables(study, stored):
    tables = restore(study, stored, "graphs", "data", "scores", "timings")
    assert "evaluate" not in study.run(*tables, "stored/tables/claims.tsv").jobs
    assert differences(study, stored, "tables") == []


def test_the_full_config_with_its_targets_and_the_slurm_profile(study, release):
    shutil.copy(HERE / release / "full_config.yaml", study.path / "config.yaml")
    shutil.copy(HERE / release / "slurm_profile.yaml", study.path / "profiles/slurm/config.yaml")
    targets = ["all", "simulations", "real", "theory", "calibration", "predictions", "extras"]
    run = study.plan(*targets, "phase", "--profile", "profiles/slurm", "--config", "replicates=4")
    submissions = len(re.findall("Group job scores", run.output))
    assert (run.jobs["evaluate"], submissions) == RELEASES[release]
