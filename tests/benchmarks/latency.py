"""Whole commands: a dry run of the full study, and `predict` on polblogs."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

from tests.benchmarks.common import as_labels, best_time, reveal, show
from tests.real_data import find_data
from wilnet.readers import read_dataset
from wilnet.study.locations import workflow_root


def main(arguments):
    with tempfile.TemporaryDirectory() as folder:

        def timed(*command, repeats=3, **variables):
            options = {"cwd": folder, "env": os.environ | variables, "capture_output": True}
            command = [sys.executable, "-m", *command]
            return best_time(lambda: subprocess.run(command, check=True, **options), repeats)[0]

        Path(folder, "empty.smk").write_text("rule all:\n    input: []\n")
        empty = timed("snakemake", "-n", "-s", "empty.smk")
        full = timed("snakemake", "-n", "-s", workflow_root() / "Snakefile")
        rows = [
            {"": "dry run, empty Snakefile", "seconds": f"{empty:.2f}"},
            {"": "dry run, full study", "seconds": f"{full:.2f} ({full / empty:.1f} times)"},
        ]
        # What a short job would pay for calling these in place of a few lines of its own.
        usual = timed("timeit", "-n1", "-r1", "import scipy.sparse, scipy.special")
        for module in ("scipy.stats", "sklearn.metrics"):
            seconds = timed("timeit", "-n1", "-r1", f"import scipy.sparse, scipy.special, {module}")
            rows.append({"": f"importing {module} too", "seconds": f"{seconds - usual:.2f}"})
        if path := find_data("polblogs.gml"):
            network = read_dataset(path)
            known = as_labels(reveal(network.target.codes, 0.1, 0))
            table = pd.DataFrame({"id": network.nodes[list(known)], "class": known.values()})
            table.to_csv(Path(folder, "known.csv"), index=False)
            for options in ([], ["--no-validation"], ["--method", "wil"]):
                seconds = timed("wilnet", "predict", path, "--labels", "known.csv", *options)
                rows.append(
                    {
                        "": " ".join(["predict polblogs, 10% known", *options]),
                        "seconds": f"{seconds:.2f}",
                    }
                )
            command = "wilnet", "predict", path, "--labels", "known.csv"
            first = timed(*command, repeats=1, NUMBA_CACHE_DIR=f"{folder}/kernels")
            rows.append({"": "predict polblogs, first run", "seconds": f"{first:.2f}"})
    show(rows)
