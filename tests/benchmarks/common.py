"""Timing, tables and the peers."""

import contextlib
import io
import multiprocessing
import os
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from pathlib import Path
from unittest import mock

import numpy as np
from scipy import sparse
from tabulate import tabulate

import wilnet
from wilnet.errors import ReliabilityWarning
from wilnet.study.runtime.pool import THREAD_VARIABLES


def best_time(work, repeats=3):
    """The shortest of several runs, and the last result."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - started)
    return min(times), result


def show(rows):
    print(
        tabulate(rows, headers="keys", tablefmt="github", disable_numparse=True), "\n", flush=True
    )


def _quieten():
    """Many tasks are noise or biased on purpose, and their warnings would bury the tables."""
    warnings.simplefilter("ignore", ReliabilityWarning)


@contextlib.contextmanager
def process_per_core():
    with (
        mock.patch.dict(os.environ, dict.fromkeys(THREAD_VARIABLES, "1")),
        ProcessPoolExecutor(None, multiprocessing.get_context("spawn"), _quieten) as pool,
    ):
        yield pool


def in_new_process(function, *arguments):
    """The function's result, and the process's peak memory in bytes (Linux)."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_with_peak, function, arguments).result()


def _with_peak(function, arguments):
    result = function(*arguments)
    # Unlike getrusage, this does not inherit the parent's peak.
    status = Path("/proc/self/status").read_text()
    return result, 1024 * int(status.split("VmHWM:")[1].split()[0])


def large_network(nodes, classes):
    """Mean degree 10, 5% labelled; -1 is unknown."""
    ratio = 0.2 if classes == 2 else 0.1
    sample = wilnet.pdcbm(nodes, [1 / classes] * classes, mean_degree=10, out_in_ratio=ratio)
    return sample.adjacency, sample.classes, reveal(sample.classes, 0.05, 0)


def reveal(classes, share, seed):
    chosen = np.random.default_rng(seed).choice(
        classes.size, round(share * classes.size), replace=False
    )
    known = np.full(classes.size, -1)
    known[chosen] = classes[chosen]
    return known


def as_labels(known):
    nodes = np.flatnonzero(known >= 0)
    return dict(zip(nodes.tolist(), known[nodes].tolist(), strict=True))


def peers(graphlearning_method="poisson"):
    """Those installed, each as a function from adjacency and known classes to classes."""
    found = {}
    if find_spec("sknetwork"):
        from sknetwork.classification import DiffusionClassifier, PageRankClassifier

        for peer in (DiffusionClassifier, PageRankClassifier):
            found[peer.__name__] = lambda a, known, peer=peer: peer().fit_predict(
                sparse.csr_matrix(a), known
            )
    if find_spec("graphlearning"):
        import graphlearning

        def learn(adjacency, known):
            nodes = np.flatnonzero(known >= 0)
            present, classes = np.unique(known[nodes], return_inverse=True)
            model = getattr(graphlearning.ssl, graphlearning_method)(sparse.csr_matrix(adjacency))
            with contextlib.redirect_stdout(io.StringIO()):
                return present[model.fit_predict(nodes, classes)]

        found[f"GraphLearning {graphlearning_method}"] = learn
    return found
