"""Finding targets, and the advice that ends a run, as a user meets them."""

import os
import re
import shlex
import signal
import socket
import subprocess
import sys
import time

import pytest

from tests.workflow.project import plan_of, tiny_config
from wilnet.study.planning.targets import named_targets, result_files

WILNET = [sys.executable, "-m", "wilnet"]
WAITING = """\
import pathlib, time

def wait():
    pathlib.Path("started").touch()
    while not pathlib.Path("go").exists():
        time.sleep(0.05)

def method(graph, known):
    wait()
"""


def start(project, command):
    return subprocess.Popen(
        command,
        cwd=project.path,
        env=os.environ | {"NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
        # The tests may have been started with interrupts ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def call(project, command):
    process = start(project, command)
    output = process.communicate(timeout=600)[0]
    return process.returncode, output


def test_all_that_is_listed_can_be_built_and_no_table_is_left_out(fresh):
    plan = plan_of(tiny_config())
    listed = result_files(plan)
    files = [file for file in listed if "/benchmark/" not in file]
    names = [name for name in named_targets(plan) if name != "benchmark"]
    output = fresh.plan(*names, *files, "results/scores/sim/wil/0.tsv", "findings").output
    words = re.split(r"[\s,;]+", output)
    made = {word for word in words if word.startswith(("results/tables/", "results/figures/"))}
    assert made
    assert made <= set(listed)


@pytest.mark.parametrize("options", [[], ["--dry-run"]])
def test_plain_snakemake_suggests_the_nearest_target(fresh, options):
    run = fresh.run("simulatons", *options, check=False)
    assert run.status != 0
    assert "The nearest is 'simulations'" in run.output
    assert "wilnet targets" in run.output
    assert "Traceback" not in run.output


@pytest.mark.parametrize("keeps_karate", [False, True])
def test_the_command_after_a_failed_download_builds_the_report(fresh, keeps_karate):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        source = {"url": f"http://127.0.0.1:{closed.getsockname()[1]}/net.gml"}
        datasets = {"net": {"file": "net.gml", "sha256": "a" * 64, "sources": [source]}}
        datasets |= tiny_config()["datasets"] if keeps_karate else {}
        fresh.configure(tiny_config() | {"datasets": datasets, "methods": {"wil": {}}})
        status, output = call(fresh, [*WILNET, "run", "-c1", "--config", "replicates=1"])
    assert status != 0
    assert "no connection (connection refused)" in output
    assert "Built so far, in results/: " in output
    assert not (fresh.path / "results/report.html").exists()

    status, output = call(fresh, shlex.split(output.splitlines()[-1]))
    assert status == 0, output
    assert (fresh.path / "results/report.html").exists()
    assert not (fresh.path / "results/scores/sim/wil/1.tsv").exists()
    assert ("karate" in (fresh.path / "results/tables/datasets.tsv").read_text()) == keeps_karate


@pytest.mark.parametrize("moment", ["planning", "job"])
def test_an_interrupt_ends_with_how_to_resume(fresh, moment):
    fresh.configure(tiny_config() | {"methods": {"slow": {"method": "mine:method"}}})
    fresh.append("mine.py", WAITING)
    if moment == "planning":
        fresh.append("Snakefile", f"\n\n{WAITING}\nwait()\n")
    command = [*WILNET, "run", "results/scores/karate/slow/0.tsv", "-c1"]
    process = start(fresh, command)
    try:
        while process.poll() is None and not (fresh.path / "started").exists():
            time.sleep(0.05)
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does
        output = process.communicate(timeout=600)[0]
    finally:
        (fresh.path / "go").touch()
    assert process.returncode != 0
    assert "Traceback" not in output
    assert "Error" not in output
    assert output.splitlines()[-2].endswith("To resume:")
    assert shlex.split(output.splitlines()[-1])[1:] == command[1:]
