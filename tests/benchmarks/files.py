"""Whole processes, from two CSV files to a CSV, on a network full of triangles."""

import os
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

from tests.benchmarks.circles import values_of, write_files
from tests.benchmarks.common import in_new_process, show

NODES, LABELS = 1_000_000, 50_000
SCRIPT = """
import pandas as pd
from scipy import sparse
from sknetwork.classification import DiffusionClassifier
edges, labels = pd.read_csv("edges.csv"), pd.read_csv("labels.csv")
size = max(edges.max().max(), labels["node"].max()) + 1
matrix = sparse.csr_matrix((edges["source"] * 0 + 1.0, edges.to_numpy().T), (size, size))
known = dict(zip(labels["node"], labels["class"]))
found = DiffusionClassifier().fit_predict(matrix + matrix.T, known)
pd.Series(found, name="label").to_csv("out.csv", index_label="node")
"""
PREDICT = ["-m", "wilnet", "predict", "edges.csv", "--labels", "labels.csv", "-o", "out.csv"]
# Kernels fall back on Numba's public interface if this module cannot be imported.
WITHOUT_INTRINSICS = """
import os, runpy, sys
sys.modules["wilnet.numerics.intrinsics"], os.environ["NUMBA_CACHE_DIR"] = None, "kernels"
runpy.run_module("wilnet", run_name="__main__")
"""
ESTIMATE = ["-m", "wilnet", "estimate", "edges.csv", "--values", "values.csv", "-o", "out.csv"]


def timed(arguments, folder):
    """Seconds, and peak memory in bytes."""
    started = time.perf_counter()
    child = subprocess.Popen([sys.executable, *arguments], cwd=folder, stderr=subprocess.DEVNULL)
    _, child.returncode, usage = os.wait4(child.pid, 0)
    if child.returncode:
        raise subprocess.CalledProcessError(child.returncode, arguments)
    return time.perf_counter() - started, 1024 * usage.ru_maxrss


def score(path, classes, hidden):
    found = pd.read_csv(path, engine="pyarrow").iloc[:, :2].set_index("node")
    found = found[hidden[found.index]]
    if "label" in found:
        return f"{100 * np.mean(found['label'] == classes[found.index]):.1f}"
    truth, guesses = np.log(values_of(classes)[found.index]), np.log(found["value"])
    return f"R² of logs {1 - np.nanmean((truth - guesses) ** 2) / truth.var():.2f}"


def measure(commands, nodes, labels, repeats=3, features=0):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # A child's peak starts at its parent's size, so the graph is made elsewhere.
        (classes, hidden), _ = in_new_process(write_files, folder, nodes, labels, features)
        runs = {title: [] for title in commands}
        for _ in range(repeats - 1):  # in turn, as the machine's speed drifts
            for title, arguments in commands.items():
                runs[title].append(timed(arguments, folder))
        for title, arguments in commands.items():
            seconds, peak = min([*runs[title], timed(arguments, folder)])
            yield {
                "": title,
                "nodes": f"{nodes:,}",
                "labels": f"{labels:,}",
                "seconds": f"{seconds:.1f}",
                "peak GB": f"{peak / 1e9:.2f}",
                "accuracy": score(folder / "out.csv", classes, hidden),
            }


def main(arguments):
    commands = {"wil": [*PREDICT, "-m", "wil", "--no-validation"], "auto": PREDICT}
    commands |= {"auto, with a report": [*PREDICT, "--report", "a.html"], "estimate": ESTIMATE}
    commands["auto, without LLVM intrinsics"] = ["-c", WITHOUT_INTRINSICS, *PREDICT[2:]]
    if find_spec("sknetwork"):
        commands = {"pandas and scikit-network": ["-c", SCRIPT]} | commands
    show(list(measure(commands, NODES, LABELS)))
