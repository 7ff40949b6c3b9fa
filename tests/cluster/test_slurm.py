"""The shipped profile, on a real one-node SLURM."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.real_data import ROOT
from tests.workflow.project import Project, tiny_config

SCRIPT = ROOT / "tests/cluster/with_slurm.sh"
PATIENCE = 600  # seconds; an `sbatch --wait` that outlives the cluster holds its pipes for ever
pytestmark = pytest.mark.xdist_group("slurm")


def test_a_machine_with_its_own_slurm_is_left_alone(write, tmp_path):
    environment = os.environ | {"SLURM_CONF": str(write("slurm.conf", "ClusterName=theirs\n"))}
    done = subprocess.run(
        [SCRIPT, "touch", tmp_path / "ran"],
        env=environment,
        capture_output=True,
        text=True,
        check=False,
    )
    assert (done.returncode, (tmp_path / "ran").exists()) == (2, False)
    assert "configuration of its own" in done.stderr


@pytest.fixture
def on_slurm(request):
    if not request.config.getoption("--slurm"):
        pytest.skip("it installs SLURM: ask for it with --slurm or --all, as root on Debian")

    def run(project, *arguments, then="true", **cluster):
        program = (
            f'"$0" -m snakemake "$@" --profile profiles/slurm; status=$?; {then}; exit $status'
        )
        done = subprocess.run(
            [SCRIPT, "timeout", "400", "bash", "-c", program, sys.executable, *arguments],
            cwd=project.path,
            env=os.environ | cluster,
            capture_output=True,
            text=True,
            check=False,
            timeout=PATIENCE,
        )
        assert not Path("/etc/slurm/slurm.conf").exists()
        return done

    return run


def small_config(**changes):
    return tiny_config() | {"replicates": 2, "methods": {"wil": {}}} | changes


def test_a_study_on_slurm_equals_a_local_one(on_slurm, tmp_path):
    example = {"file": "edges.csv", "labels": "resources/example/all_labels.csv"}
    config = small_config(methods={"auto": {}}, datasets={"example": example})
    local, cluster = (Project.create(tmp_path / name, config) for name in ("local", "cluster"))
    targets = [f"results/tables/summary_{name}.tsv" for name in ("sim", "example")]
    local.run(*targets)
    done = on_slurm(cluster, *targets, then="scontrol --oneliner show jobs")
    assert done.returncode == 0, done.stdout + done.stderr
    assert len(local.contents("scores")) == 4
    assert cluster.contents("scores", "tables") == local.contents("scores", "tables")

    submissions = re.findall(r"JobState=(\w+).* NumCPUs=(\d+)", done.stdout)
    assert len(submissions) == 6  # for 11 jobs
    assert all(state == "COMPLETED" and int(cores) == 1 for state, cores in submissions)
    assert "fetch" not in done.stdout


def test_with_accounting_the_simulations_finish_when_a_download_fails(on_slurm, tmp_path):
    config = small_config(datasets={"lost": {"file": "lost.gml"}})
    project = Project.create(tmp_path / "study", config)
    built = ["results/figures/sim.png", "results/tables/summary_sim.tsv"]
    blocked = ["results/figures/real_accuracy.png", "results/tables/summary_lost.tsv"]
    states = "sacct --allocations --noheader --format=State"
    done = on_slurm(project, *built, *blocked, then=states, ACCOUNTING="1", MIN_JOB_AGE="2")
    assert done.returncode == 1, done.stdout + done.stderr
    assert "Could not get lost.gml" in done.stderr
    assert [(project.path / file).exists() for file in built + blocked] == [1, 1, 0, 0]
    assert done.stdout.split() == ["COMPLETED"] * 4


def test_a_run_ends_on_a_cluster_that_forgets_its_jobs(on_slurm, tmp_path):
    methods = {"wil": {}, "flawed": {"method": "mine:fail"}}
    project = Project.create(tmp_path / "study", small_config(methods=methods, replicates=1))
    project.append("mine.py", "def fail(graph, known):\n    raise KeyError\n")
    targets = [f"results/collected/karate/{method}.tsv.gz" for method in methods]
    done = on_slurm(project, *targets, "--retries=0", MIN_JOB_AGE="2")
    assert done.returncode == 1, done.stdout + done.stderr
    assert [(project.path / file).exists() for file in targets] == [True, False]


INTERRUPT = """
import os, signal, subprocess, sys, time

def queued():
    return subprocess.check_output(["squeue", "--noheader"])

subprocess.run(["scontrol", "update", "PartitionName=test", "State=DOWN"], check=True)
signal.signal(signal.SIGINT, signal.default_int_handler)  # or the child might inherit SIG_IGN
command = [sys.executable, "-m", "snakemake", *sys.argv[1:], "--profile=profiles/slurm"]
run = subprocess.Popen(command, process_group=0)
while not queued() and run.poll() is None:
    time.sleep(0.2)
print("before", len(queued().splitlines()))
time.sleep(1)
os.killpg(run.pid, signal.SIGINT)  # as a terminal does
run.wait()
print("after", len(queued().splitlines()))
"""


@pytest.mark.parametrize("age", ["2", "900"], ids=["sbatch --wait", "plug-in"])
def test_an_interrupt_cancels_what_is_queued(on_slurm, tmp_path, age):
    project = Project.create(tmp_path / "study", small_config())
    done = subprocess.run(
        [SCRIPT, "timeout", "120", sys.executable, "-c", INTERRUPT, "results/graphs/sim/0.npz"],
        cwd=project.path,
        env=os.environ | {"MIN_JOB_AGE": age},
        capture_output=True,
        text=True,
        check=False,
        timeout=PATIENCE,
    )
    assert done.stdout.split() == ["before", "1", "after", "0"], done.stdout + done.stderr
