"""The full study under Snakemake, beside its graphs and scores computed in a bare loop."""

import contextlib
import filecmp
import io
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

from tests.benchmarks.common import best_time, process_per_core, show
from tests.real_data import find_data
from wilnet.study.jobs import evaluate, simulate
from wilnet.study.locations import workflow_root
from wilnet.study.planning.config import load_yaml
from wilnet.study.planning.plan import Plan
from wilnet.study.planning.tasks import Tasks


def main(arguments):
    if path := find_data("polblogs.gml"):
        os.environ["WILNET_DATA_DIR"] = str(path.parent)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        command = [
            sys.executable,
            "-m",
            "wilnet",
            "run",
            "--config",
            f"replicates={arguments.replicates}",
        ]
        pipeline, _ = best_time(lambda: subprocess.run(command, check=True, capture_output=True), 1)
        plan = Plan(
            load_yaml(workflow_root() / "config.yaml") | {"replicates": arguments.replicates}
        )
        bare, _ = best_time(lambda: bare_loop(plan), 1)
        scores = [path.relative_to("results") for path in Path("results/scores").rglob("*.tsv")]
        same = sum(filecmp.cmp("results" / path, "bare" / path, shallow=False) for path in scores)
        share = _extras_share(plan)
    show(
        [
            {
                "Snakemake, with figures": f"{pipeline:.0f} s",
                "bare loop": f"{bare:.0f} s",
                "ratio": f"{pipeline / bare:.2f}",
            }
        ]
    )
    print(f"{same} of {len(scores)} score files are byte-identical.")
    print(f"The extra experiments add {share:.0%} to the time spent in methods.")


def bare_loop(plan):
    tasks = Tasks(plan)
    work = [
        (
            name,
            replicate,
            plan.dataset_file(experiment.dataset) if experiment.dataset else None,
            None if experiment.dataset else tasks.simulate(name),
            {method: tasks.evaluate(name, method) for method in experiment.methods},
        )
        for name, experiment in plan.experiments.items()
        for replicate in range(experiment.replicates)
    ]
    with process_per_core() as pool:
        list(pool.map(_replicate, *zip(*work, strict=True)))


def _replicate(name, replicate, graphs, simulation, methods):
    if simulation:
        graphs = f"bare/graphs/{name}/{replicate}.npz"
        simulate.run([], [graphs], replicate=replicate, **json.loads(simulation)["arguments"])
    for method, task in methods.items():
        outputs = [f"bare/{kind}/{name}/{method}/{replicate}.tsv" for kind in ("scores", "timings")]
        with contextlib.redirect_stderr(io.StringIO()):
            evaluate.run([graphs], outputs, replicate=replicate, **json.loads(task)["arguments"])


def _extras_share(plan):
    seconds = {True: 0.0, False: 0.0}
    for name, experiment in plan.experiments.items():
        for path in Path("results/timings", name).rglob("*.tsv"):
            # The centre of the sweeps is listed in each, but computed once.
            seconds[bool(experiment.extra)] += (
                pd.read_csv(path, sep="\t")["seconds"].drop_duplicates().sum()
            )
    return seconds[True] / seconds[False]
