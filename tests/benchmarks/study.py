"""`snakemake --cores 8` and its target `paper`, one after the other with release 0.4.0."""

import ctypes
import filecmp
import os
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import pandas as pd

from tests.benchmarks.common import show
from tests.real_data import ROOT, find_data
from tests.workflow.project import Project

RELEASE = "cdb3ed4"
STEPS = [("paper", ["paper"]), ("all the rest", []), *[("nothing to do", [])] * 3]
_BECOME_SUBREAPER = 36  # Linux's prctl


def timed(command, folder, **variables):
    """Seconds on the clock and on the processors, those of workers that outlive it included."""
    ctypes.CDLL(None).prctl(_BECOME_SUBREAPER, 1, 0, 0, 0)
    data = {"WILNET_DATA_DIR": str(find_data("polblogs.gml").parent)}
    environment = os.environ | data | {"PYTHONPATH": str(folder / "workflow")} | variables
    before, started = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    with (folder / "output.log").open("w") as log:
        subprocess.run(command, cwd=folder, env=environment, stdout=log, stderr=log, check=True)
    seconds = time.perf_counter() - started
    with suppress(ChildProcessError):
        while True:
            os.wait()
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return seconds, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def run(project, replicates, *targets):
    return timed(
        project.command(*targets, "--config", f"replicates={replicates}", cores=8), project.path
    )


def compare(ours, theirs):
    files = [path.relative_to(theirs) for path in theirs.glob("results/scores/*/*/*.tsv")]
    files = [file for file in files if file.parent.name != "auto"]
    same = sum(filecmp.cmp(ours / file, theirs / file, shallow=False) for file in files)
    print(f"{same:,} of {len(files):,} score files of other methods than auto are byte-identical.")
    new, old = (
        pd.read_csv(each / "results/tables/leaderboard.tsv", sep="\t", index_col=[0, 1])
        for each in (ours, theirs)
    )
    change = 100 * (new["mean"] - old["mean"]).xs("auto", level="method")
    print("auto's leaderboard, in points:", change.round(2).to_dict())


def main(arguments):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(arguments.keep or name)
        (folder / "release").mkdir(parents=True)
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-xC", folder / "release"], input=archive, check=True)
        projects = {"ours": Project.create(folder / "ours"), "release": Project(folder / "release")}
        for project in projects.values():
            run(project, 1, "results/scores/caltech/auto/0.tsv")  # it compiles, once
        rows = []
        for step, targets in STEPS:
            for name, project in projects.items():
                seconds, used = run(project, arguments.replicates, *targets)
                times = {"seconds": f"{seconds:.1f}", "processor seconds": f"{used:.1f}"}
                rows.append({"": f"{step}, {name}"} | times)
                print(rows[-1], file=sys.stderr)
        show(rows)
        compare(projects["ours"].path, projects["release"].path)
