"""Time and memory as nodes, degree, labels, classes and features grow, for classes and numbers.

Each case is a prediction with its summary, which holds the estimate of accuracy. The grid has
cases on both sides of the sizes at which `auto` changes its plan.
"""

import time
import warnings
from functools import partial
from itertools import permutations, product
from typing import NamedTuple

import numpy as np
from scipy import sparse

import wilnet
from tests.benchmarks.circles import circles
from tests.benchmarks.common import best_time, in_new_process, show

SLOWER_AT_MOST, TENFOLD_AT_MOST, NOISE_AT_MOST = 2, 12, 3


class Case(NamedTuple):
    nodes: int
    labels: int
    features: int = 0
    degree: int = 10
    classes: int = 3  # 0 for numbers


SIZES = [
    *((700, labels) for labels in (50, 500)),
    *((7000, labels) for labels in (50, 500, 1100, 5000)),
    *((70_000, labels) for labels in (500, 5000, 9000, 11_000, 50_000)),
    *((nodes, 5000) for nodes in (140_000, 160_000)),
    *((700_000, labels) for labels in (5000, 50_000)),
]
CHANGES = [{"degree": 100}, {"features": 200}, {"classes": 30}, {"classes": 30, "features": 20}]
CASES = [
    *(Case(*size, features, 10, k) for k in (3, 0) for features in (0, 20) for size in SIZES),
    *(
        Case(*size, classes=k)._replace(**change)
        for k in (3, 0)
        for change in CHANGES
        for size in ((700, 500), (7000, 500), (7000, 5000), (70_000, 5000))
        if k or "classes" not in change
    ),
]


def simulate(case):
    """Return the adjacency matrix, the features, every node's target and the known nodes."""
    shares = 1 / np.arange(3, 3 + (case.classes or 3))
    *ends, classes = circles(case.nodes, degree=case.degree, shares=shares / shares.sum())
    adjacency = sparse.csr_array((np.ones(ends[0].size), ends), (case.nodes,) * 2)
    generator, features = np.random.default_rng(1), None
    if case.features:
        centres = generator.standard_normal((shares.size, case.features)) / case.features**0.5
        features = centres[classes] + generator.standard_normal((case.nodes, case.features))
        features = features.astype(np.float32)
    targets = classes if case.classes else classes + 0.5 * generator.standard_normal(case.nodes)
    known = generator.choice(case.nodes, case.labels, replace=False)
    return (adjacency + adjacency.T).sign(), features, targets, known


def run(case):
    """Return the seconds of the prediction and of its summary, and the accuracy or R²."""
    adjacency, features, targets, known = simulate(case)
    labels = dict(zip(known.tolist(), targets[known].tolist(), strict=True))
    task, started = wilnet.predict if case.classes else wilnet.estimate, time.perf_counter()
    with warnings.catch_warnings(action="ignore"):
        result = task(adjacency, labels, features=features)
        predicted = time.perf_counter()
        result.summary()
    seconds = predicted - started, time.perf_counter() - predicted
    found = (result.labels if case.classes else result.values).drop(known).dropna()
    truth = targets[found.index]
    score = (
        np.mean(found == truth) if case.classes else 1 - np.mean((found - truth) ** 2) / truth.var()
    )
    return *seconds, score


def warmed(case):
    """Load the libraries and kernels first, so that they do not hide the growth of small cases."""
    run(case._replace(nodes=400, labels=320, degree=10))
    first = run(case)  # a short case runs twice, as it varies most
    return min(first, run(case), key=lambda r: r[0] + r[1]) if sum(first[:2]) < 3 else first


def is_within(small, large):
    """Whether the second case is at least as large in every respect, and has the same task."""
    return bool(small.classes) == bool(large.classes) and all(map(int.__le__, small, large))


def is_tenfold(small, large):
    """Whether the network and its labels, or else any one of the sizes, is ten times as large."""
    grown = {name for name, a, b in zip(Case._fields, small, large, strict=True) if a != b}
    is_scaled = all(getattr(large, name) == 10 * getattr(small, name) for name in grown)
    return is_scaled and (len(grown) == 1 or grown == {"nodes", "labels"})


def report(title, limit, pairs, values):
    """Show the largest ratios of the first case's value to the second's, and all misses."""
    ratios = sorted(((values[a] / values[b], a, b) for a, b in pairs), reverse=True)
    misses = sum(ratio > limit for ratio, _, _ in ratios)
    print(f"{title}: {misses} of {len(ratios)} pairs exceed {limit}.\n")
    shown = ratios[: max(misses, 3)]
    show([{"ratio": f"{r:.1f}", "of": tuple(a), "to": tuple(b)} for r, a, b in shown])


def check(seconds, peaks):
    pairs = list(permutations(seconds, 2))
    nested, tenfold = (
        [p for p in pairs if is_within(*p)],
        [p[::-1] for p in pairs if is_tenfold(*p)],
    )
    report("Time, against a case that is at least as large", SLOWER_AT_MOST, nested, seconds)
    report("Time at ten times the size", TENFOLD_AT_MOST, tenfold, seconds)
    report("The process's peak memory at ten times the size", TENFOLD_AT_MOST, tenfold, peaks)


def on_noise(nodes, labels, has_triangles):
    """Return the time of the estimate over that of the prediction, for five draws of labels."""
    tree_like = wilnet.pdcbm(nodes, mean_degree=8, out_in_ratio=1).adjacency
    adjacency, ratios = simulate(Case(nodes, labels))[0] if has_triangles else tree_like, []
    for seed in range(6):
        known = dict(enumerate(np.random.default_rng(seed).integers(3, size=labels).tolist()))
        with warnings.catch_warnings(action="ignore"):
            predicting, result = best_time(partial(wilnet.predict, adjacency, known), 1)
            ratios.append(best_time(result.summary, 1)[0] / predicting)
    return ratios[1:]  # the first loads the libraries


def noise():
    print(f"On noise, the estimate should take at most {NOISE_AT_MOST} times the prediction.\n")
    rows = []
    for size, has_triangles in product(((700, 30), (2000, 100), (5000, 400)), (False, True)):
        ratios = on_noise(*size, has_triangles)
        row = {"nodes, labels": size, "triangles": has_triangles}
        rows.append(row | {"median": f"{np.median(ratios):.1f}", "most": f"{max(ratios):.1f}"})
    show(rows)


def main(arguments):
    rows, seconds, peaks = [], {}, {}
    for case in CASES:
        (predicting, estimating, score), peaks[case] = in_new_process(warmed, case)
        seconds[case] = predicting + estimating
        measured = {"predict s": predicting, "estimate s": estimating, "GB": peaks[case] / 1e9}
        rows.append(case._asdict() | {name: f"{value:.2f}" for name, value in measured.items()})
        rows[-1]["accuracy or R²"] = f"{score:.3f}"
    show(rows)
    check(seconds, peaks)
    noise()
