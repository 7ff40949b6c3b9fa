"""Warm workers answer to Snakemake."""

import marshal
import os
import socket
import subprocess
import sys
import time
from contextlib import suppress

import pandas as pd
import psutil
import pytest

from tests.workflow.project import TABLES
from wilnet.study.runtime import pool

ONE_SIZE = [
    "--set-resources",
    *(f"{r}:mem_mb=999" for r in ("simulate", "evaluate", "collect", "summarise")),
]


def most_workers(project, *arguments, cores):
    counts = [0]
    with psutil.Popen(
        project.command(*arguments, cores=cores), cwd=project.path, stderr=subprocess.DEVNULL
    ) as run:
        while run.poll() is None:
            with suppress(psutil.Error):
                counts.append(sum("serve(" in " ".join(each.cmdline()) for each in run.children()))
            time.sleep(0.05)
    assert run.returncode == 0
    return max(counts)


def test_there_are_no_more_workers_than_running_jobs(fresh):
    assert most_workers(fresh, TABLES[0], "--resources", "mem_mb=999", *ONE_SIZE, cores=8) == 1
    assert most_workers(fresh, "results/data/karate.npz", cores=8) == 1


def test_a_benchmark_measures_the_job_itself(fresh):
    rules = fresh.path / "workflow/rules/data.smk"
    benchmark = '/prepare/{dataset}.log",\n    benchmark:\n        "{dataset}.tsv"\n'
    rules.write_text(rules.read_text().replace('/prepare/{dataset}.log",\n', benchmark))
    assert most_workers(fresh, "results/data/karate.npz", cores=2) == 0
    # The client alone takes about 10 MB.
    assert pd.read_csv(fresh.path / "karate.tsv", sep="\t")["max_rss"][0] > 30


def test_environment_modules_bring_their_python(fresh, write):
    python = write("python", f'#!/bin/sh\ntouch used\nexec {sys.executable} "$@"\n')
    python.chmod(0o755)
    rules = fresh.path / "workflow/rules/data.smk"
    rules.write_text(
        rules.read_text().replace("    conda:", '    envmodules:\n        "x"\n    conda:')
    )
    module = {"BASH_FUNC_module%%": f'() {{ PATH="{python.parent}:$PATH"; }}'}
    fresh.run("results/scores/karate/wil/0.tsv", "--use-envmodules", env=os.environ | module)
    assert (fresh.path / "used").exists()


@pytest.fixture
def submit(write, tmp_path):
    """Run a small job in a pool, as job.py would."""
    scores = write("scores.tsv", "a\n1\n")

    def run(workers):
        ours, theirs = socket.socketpair()
        with ours, (tmp_path / "log").open("w") as log:
            socket.send_fds(ours, [b"."], [log.fileno()])
            job = [
                "collect",
                "--scores",
                scores.name,
                "--rows",
                "1",
                "--reused",
                "{}",
                "--collected",
                "joined.gz",
            ]
            ours.sendall(marshal.dumps((job, str(tmp_path), {})))
            workers.run(theirs)
            assert ours.recv(1) == b"\0"

    return run


def test_a_worker_is_reused_until_it_is_idle(submit, monkeypatch):
    submit(workers := pool.Pool())
    (first,) = workers.idle
    submit(workers)
    assert workers.idle == [first]
    monkeypatch.setattr(pool, "IDLE_SECONDS", 0)
    workers.retire_idle()
    assert (workers.idle, first.process.poll() is None) == ([], False)


def test_a_swollen_worker_is_retired(submit, monkeypatch):
    monkeypatch.setattr(pool, "MOST_RESIDENT_MB", 1)
    submit(workers := pool.Pool())
    assert workers.idle == []
