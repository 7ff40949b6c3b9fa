import hashlib
import os
import re
import signal
import subprocess
import time

import pytest

from tests.workflow.project import TABLES, tiny_config


def test_a_killed_run_resumes_to_the_same_bytes(built, fresh):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(
        fresh.command(*TABLES, cores=1), cwd=fresh.path, start_new_session=True, **quiet
    ) as run:
        while run.poll() is None and len(list(fresh.path.glob("results/scores/*/*/[0-9].tsv"))) < 4:
            time.sleep(0.005)
        os.killpg(run.pid, signal.SIGKILL)
    assert not all((fresh.path / table).exists() for table in TABLES)
    fresh.run("--unlock")
    assert fresh.run(*TABLES).jobs.get("evaluate", 0) < 18
    expected = built.contents("scores", "tables")
    assert fresh.contents("scores", "tables").items() <= expected.items()
    assert len(fresh.contents("scores")) == 18


def test_a_failing_method_names_itself_and_the_rest_finish(fresh):
    config = tiny_config()
    config["methods"] = {"flawed": {"method": "mine:fail"}, "wil": {}}
    fresh.configure(config | {"replicates": 2})
    fresh.append("mine.py", "def fail(graph, known):\n    raise KeyError('my mistake')\n")
    run = fresh.run(TABLES[0], "--quiet", "rules", check=False)
    assert run.status != 0
    assert "Error in method flawed; its log is results/logs/evaluate/sim/flawed/1.log" in run.output
    assert run.output.count("KeyError: 'my mistake'") == 1
    assert set(fresh.contents("scores")) == {"scores/sim/wil/0.tsv", "scores/sim/wil/1.tsv"}


@pytest.mark.parametrize(
    ("damaged", "reader"),
    [
        ("graphs/sim/1.npz", "scores/sim/wil/1.tsv"),
        ("scores/sim/wil/1.tsv", "collected/sim/wil.tsv.gz"),
        ("collected/sim/wil.tsv.gz", "tables/summary_sim.tsv"),
    ],
)
def test_a_cut_file_is_detected_and_rebuilt(built, project, damaged, reader):
    path = project.path / "results" / damaged
    path.write_bytes(path.read_bytes()[:-20])
    (project.path / "results" / reader).unlink()
    run = project.run(f"results/{reader}", check=False)
    assert run.status != 0
    assert f"{damaged} is cut or damaged" in run.output
    project.run(f"results/{reader}")
    assert (project.path / "results" / reader).read_bytes() == (
        built.path / "results" / reader
    ).read_bytes()


def test_a_corrupt_download_is_never_used_and_the_rest_is_built(fresh):
    content = b"graph [ node [ id 1 value 0 ] node [ id 2 value 1 ] edge [ source 1 target 2 ] ]"
    entry = {
        "file": "net.gml",
        "sha256": hashlib.sha256(content).hexdigest(),
        "label_column": "value",
    }
    fresh.configure(tiny_config() | {"replicates": 1, "datasets": {"net": entry}})
    placed = fresh.path / "resources/net.gml"
    placed.write_bytes(content + b" ")
    run = fresh.run("results/data/net.npz", TABLES[0], check=False)
    assert run.status != 0
    for part in ("Could not get net.gml", "wrong checksum", "resources/downloads/net.gml"):
        assert part in run.output
    assert (fresh.path / TABLES[0]).exists()

    placed.write_bytes(content)
    fresh.run("results/data/raw/net.gml")
    (fresh.path / "results/data/raw/net.gml").write_bytes(content + b" ")
    assert "cut or damaged" in fresh.run("results/data/net.npz", check=False).output
    assert not (fresh.path / "results/data/net.npz").exists()


def test_a_retry_gets_twice_the_memory(fresh):
    fresh.configure(tiny_config() | {"methods": {"flawed": {"method": "mine:fail"}}})
    fresh.append("mine.py", "def fail(graph, known):\n    raise MemoryError\n")
    fresh.run("results/data/karate.npz")
    run = fresh.run(
        "results/scores/karate/flawed/0.tsv", "--retries", "2", "--printshellcmds", check=False
    )
    first, *later = map(int, re.findall(r"resources: .*mem_mb=(\d+)", run.output))
    assert later == [2 * first, 4 * first]
