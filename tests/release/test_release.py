"""What was written against a release, or stored by it, still works."""

import re
import runpy
import shutil
from pathlib import Path

import pytest
import yaml

from tests.real_data import ROOT
from tests.workflow.project import Project, plan_of
from wilnet.study import store
from wilnet.study.config.schema import load_yaml
from wilnet.study.config.study import read_study
from wilnet.study.grid import parameters_of, perturbations_of
from wilnet.study.jobs.simulate import generate
from wilnet.study.planning.settings import Settings

HERE = Path(__file__).parent
# By release: the evaluations in its full config at four replicates, and their submissions.
RELEASES = {"v0_1": (4 * 122, 13), "v0_2": (4 * 122, 122), "v0_3": (4 * 122, 122)}
RELEASES["v0_4"] = (4 * 122, 122)
NO_OTHER_METHODS = dict.fromkeys(("focus", "select", "extras", "benchmark"))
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
    return [file for file in files if (built / file).read_bytes() != expected(stored / file)]


def expected(path):
    """The stored bytes, but for intervals of shares, which up to 0.4 could pass 0 or 1."""
    lines = [line.split("\t") for line in path.read_text().splitlines()]
    if "mean" not in lines[0]:
        return path.read_bytes()
    for cells in lines[1:]:
        for end in map(lines[0].index, ("low", "high")):
            cells[end] = cells[end] and f"{min(max(float(cells[end]), 0), 1):.6g}"
    return "".join("\t".join(cells) + "\n" for cells in lines).encode()


def test_a_program(monkeypatch, release):
    monkeypatch.chdir(ROOT)
    assert runpy.run_path(str(HERE / release / "program.py"))["facts"]


def test_stored_graphs_give_the_same_scores(study, stored):
    tables = restore(study, stored, "graphs", "data")
    # The benchmark's scores enter none of those tables.
    scores = [f"stored/{path.relative_to(stored)}" for path in stored.glob("scores/*/*/*.tsv")]
    assert not {"simulate", "prepare"} & set(study.run(*tables, *scores, "predictions").jobs)
    assert differences(study, stored, "scores", "tables", "predictions") == []


def test_the_same_graphs_are_drawn(stored):
    """This pins what goes into a graph's seed. The stored scores pin the seeds of the splits."""
    config = load_yaml(stored.parent / "config.yaml")
    experiments = read_study(config | {"methods": {"wil": {}}} | NO_OTHER_METHODS).experiments
    for path in stored.glob("graphs/sim/*.npz"):
        for point, old in zip(experiments["sim"].points, store.load(path), strict=True):
            new = generate("pdcbm", parameters_of(point.setting), config["seed"], int(path.stem))
            assert (new.graph.adjacency != old.graph.adjacency).nnz == 0
            assert new.facts["identity"] == old.facts["identity"]
            assert new.shown.tolist() == old.shown.tolist()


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


@pytest.mark.quick
def test_the_benchmark_of_the_full_config_is_todays(release):
    """An earlier release's section gives the jobs that the preset does, for all that both have."""
    config = load_yaml(HERE / release / "full_config.yaml")
    old, new = (Settings(plan_of(each)) for each in (config, load_yaml(ROOT / "config.yaml")))
    shared = [("benchmark_texas", "auto_noise"), ("benchmark_texas", "auto_misdirected")]
    for job in shared if "benchmark" in config else [("benchmark_texas", "auto")]:
        first, second = (
            {key: yaml.safe_load(word) for key, word in each.evaluate(*job).items()}
            for each in (old, new)
        )
        for each in (first["definition"], second["definition"]):
            each["perturbations"] = perturbations_of(each.get("perturbations", {}))
        assert first == second
