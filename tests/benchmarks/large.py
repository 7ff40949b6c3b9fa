"""A million nodes and five million edges, beside the peers."""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from scipy import sparse

import wilnet
from tests.benchmarks.common import as_labels, best_time, in_new_process, large_network, peers, show
from wilnet.graph import Graph
from wilnet.methods.wil import DEFAULT_ALPHA, RHO_GRID
from wilnet.solvers import walk_kernel
from wilnet.system.threads import thread_count


def main(arguments):
    if not peers():
        print("No peer is installed: pip install '.[peers]'")
    for classes in (2, 8):
        adjacency, truth, known = large_network(1_000_000, classes)
        print(f"K = {classes}, {adjacency.nnz // 2:,} edges\n")
        _race(adjacency, truth, known)
        _check_wil(adjacency, truth, known)
        _bandwidth(Graph(adjacency), 2 * classes)


def _race(adjacency, truth, known):
    labels, rows = as_labels(known), []

    def add(name, work, repeats, memory=""):
        seconds, predicted = best_time(work, repeats)
        accuracy = np.mean((np.asarray(predicted) == truth)[known < 0])
        rows.append(
            {
                "": name,
                "seconds": f"{seconds:.2f}",
                "accuracy": f"{accuracy:.1%}",
                "peak memory": memory,
            }
        )

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "graph.npz")
        sparse.save_npz(path, adjacency, compressed=False)
        for method in ("wil", "auto"):
            peak = in_new_process(_load_and_predict, path, labels, method)[1]
            add(
                method,
                lambda m=method: wilnet.predict(adjacency, labels, m).labels,
                3,
                f"{peak / 1e9:.2f} GB",
            )
    for name, peer in peers("randomwalk").items():
        add(name, lambda peer=peer: peer(adjacency, known), 3 if "Diffusion" in name else 1)
    show(rows)


def _load_and_predict(path, labels, method):
    wilnet.predict(sparse.load_npz(path), labels, method)


def _check_wil(adjacency, truth, known):
    """Against plain float64 iteration, run until its remainder is below 1e-9."""
    result = wilnet.predict(adjacency, as_labels(known), "wil")
    degrees = np.maximum(adjacency.sum(axis=1), 1)[:, None]
    indicator = (known[:, None] == np.arange(known.max() + 1)).astype(float)
    halves = sources = np.hstack([indicator, indicator / degrees])
    for _ in range(85):
        halves = DEFAULT_ALPHA * (adjacency @ halves) / degrees + sources
    forward, backward = np.hsplit(halves, 2)
    exact = {
        rho: (rho * forward + (1 - rho) * degrees * backward).argmax(axis=1) for rho in RHO_GRID
    }
    scored = (result.status == "predicted").to_numpy()
    accuracies = {rho: np.mean((classes == truth)[scored]) for rho, classes in exact.items()}
    rho = result.params["rho"]
    agreement = np.mean((result.labels.to_numpy() == exact[rho])[scored])
    loss = 100 * (max(accuracies.values()) - accuracies[rho])
    print(f"wil agrees with a float64 solve on {agreement:.3%} of nodes.")
    print(f"Its rho, {rho}, is {loss:.2f} points behind the best in hindsight.")


def _bandwidth(graph, columns):
    threads = thread_count()
    origin, target = np.ones((2, threads, 2**27 // threads))
    with ThreadPoolExecutor(threads) as pool:
        copying, _ = best_time(lambda: list(pool.map(np.copyto, target, origin)))
    blocks = [walk_kernel.aligned_zeros(graph.node_count, columns) for _ in range(3)]
    for block in blocks:
        block[:] = 1
    stepping, _ = best_time(lambda: walk_kernel.step(graph, DEFAULT_ALPHA, *blocks, 1.0, 0.0), 10)
    # An index and a neighbour's row per entry; three blocks read and one written.
    moved = graph.adjacency.nnz * (4 + 4 * columns) + 4 * blocks[0].nbytes
    kernel, memory = moved / stepping / 1e9, 2 * origin.nbytes / copying / 1e9
    print(
        f"The kernel moves {kernel:.1f} GB/s, {kernel / memory:.0%} of a copy's {memory:.1f} "
        "GB/s.\n"
    )
