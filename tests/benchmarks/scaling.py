"""Time and memory per edge of the generator and of WIL, from 100,000 to ten million nodes."""

import tempfile
from pathlib import Path

import numpy as np
from scipy import sparse

import wilnet
from tests.benchmarks.common import as_labels, best_time, in_new_process, large_network, show


def main(arguments):
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        # What the interpreter and the libraries take is measured apart, on a tiny task.
        _, generator_base = in_new_process(_generate, 1000, Path(folder))
        _, wil_base = in_new_process(_predict, Path(folder))
        for nodes in (100_000, 1_000_000, 10_000_000):
            (drawing, edges), generator_peak = in_new_process(_generate, nodes, Path(folder))
            solving, wil_peak = in_new_process(_predict, Path(folder))
            rows.append(
                {
                    "nodes": f"{nodes:,}",
                    "generator ns/edge": f"{1e9 * drawing / edges:.0f}",
                    "generator bytes/edge": f"{(generator_peak - generator_base) / edges:.0f}",
                    "wil ns/edge": f"{1e9 * solving / edges:.0f}",
                    "wil bytes/edge": f"{(wil_peak - wil_base) / edges:.0f}",
                }
            )
    show(rows)
    print(f"Beyond a fixed {generator_base / 1e6:.0f} MB and {wil_base / 1e6:.0f} MB.")


def _generate(nodes, folder):
    from wilnet.numerics.merge_kernel import merge_edges

    merge_edges(2, np.int32([0]), np.int32([1]), None)  # loads the kernels, whatever the size
    seconds, (adjacency, _, known) = best_time(lambda: large_network(nodes, 2), 1)
    sparse.save_npz(folder / "graph.npz", adjacency, compressed=False)
    np.save(folder / "known.npy", known)
    return seconds, adjacency.nnz // 2


def _predict(folder):
    from wilnet.solvers import walk_kernel

    adjacency, labels = (
        sparse.load_npz(folder / "graph.npz"),
        as_labels(np.load(folder / "known.npy")),
    )
    tiny = wilnet.pdcbm(100).graph  # loads the kernel, whatever the size
    walk_kernel.step(tiny, 0.5, *(walk_kernel.aligned_zeros(100, 4) for _ in range(3)), 1.0, 0.0)
    return best_time(lambda: wilnet.predict(adjacency, labels, "wil").params, 2)[0]
