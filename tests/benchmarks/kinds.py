"""Kinds of edge, signs, two modes and short texts: what each gains, and what it costs."""

import time
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd

import wilnet
from tests.benchmarks.common import process_per_core, show
from tests.multiplex import correlations, multiplex
from tests.real_data import TASKS, find_data, load_task
from wilnet.data.targets import Classes
from wilnet.options import InputOptions
from wilnet.readers import read_dataset
from wilnet.tasks.classes.fit import predict_classes
from wilnet.tasks.request import Request

SEEDS = range(4)
SIMULATIONS = {
    "like, unlike and noise": ({"agreements": [0.68, 0.03, 1 / 3]}, 100),
    "the same, 30 labels": ({"agreements": [0.68, 0.03, 1 / 3]}, 30),
    "the same, full of loops": ({"agreements": [0.68, 0.03, 1 / 3], "circles": True}, 100),
    "the same, 600 labels": ({"agreements": [0.62, 0.05, 1 / 3]}, 600),
    "two classes": ({"agreements": [0.75, 0.25, 0.5], "classes": 2, "degree": 5}, 100),
    "50 kinds, half of them unlike": ({"agreements": [0.8, 0.03] * 25, "degree": 0.24}, 100),
    "3 kinds that are all alike": ({"agreements": [0.65] * 3, "degree": 2}, 100),
    "50 kinds that are all alike": ({"agreements": [0.65] * 50, "degree": 0.12}, 100),
}
CORRELATIONS = {
    "a third of the pairs": {},
    "three quarters": {"threshold": 0.05},
    "with a common factor": {"market": 0.4},
    "three classes": {"classes": 3, "days": 40},
}
RANDOM_KINDS = ("cora", "chameleon_filtered", "wiki", "airports_usa", "acm", "adjnoun")


def score(graph, truth, known, **options):
    started = time.perf_counter()
    result = wilnet.predict(graph, truth[known], **options)
    seconds, hidden = time.perf_counter() - started, truth.drop(known)
    return 100 * np.mean(result.labels.reindex(hidden.index) == hidden), seconds


def compared(edges, truth, known, **options):
    merged, quick = score(edges[["source", "target"]], truth, known, **options)
    used, slow = score(edges, truth, known, edge_type_column="kind", **options)
    return {"merged": merged, "kinds used": used, "time ratio": slow / quick}


def simulated(name):
    (settings, count), rows = SIMULATIONS[name], []
    for seed in SEEDS:
        edges, truth = multiplex(seed=seed, **settings)
        known = truth.index[:: len(truth) // count][:count]
        singles = [own.iloc[:, :2] for _, own in edges.groupby("kind")]
        best = max(score(own, truth, known)[0] for own in singles) if len(singles) < 9 else np.nan
        rows.append(compared(edges, truth, known) | {"best single kind": best})
    return {"": name} | pd.DataFrame(rows).mean().round(1).to_dict()


def with_signs(name):
    rows = []
    for seed in range(10, 14):
        matrix, truth = correlations(seed, **CORRELATIONS[name])
        truth, known = pd.Series(truth), range(45)
        signed, deleted = (
            score(matrix, truth, known, signed=True),
            score(matrix.clip(0), truth, known),
        )
        rows.append({"signed": signed[0], "negative edges deleted": deleted[0]})
    return {"correlations": name} | pd.DataFrame(rows).mean().round(1).to_dict()


def with_random_kinds(name):
    instance, rows = load_task(name), []
    graph, truth = instance.graph, pd.Series(instance.classes).loc[lambda each: each >= 0]
    ends = (graph.adjacency if graph.arcs is None else graph.arcs).tocoo().coords
    edges = pd.DataFrame(dict(zip(("source", "target"), ends, strict=True)))
    edges = edges.query("source < target") if graph.arcs is None else edges
    options = {"features": graph.features, "directed": graph.arcs is not None}
    for seed, kinds in zip(SEEDS, (2, 3, 10, 50), strict=True):
        edges["kind"] = np.random.default_rng(seed).integers(kinds, size=len(edges))
        known = truth.sample(max(len(truth) // 20, 20), random_state=seed).index
        rows.append(compared(edges, truth, known, **options))
    table = pd.DataFrame(rows)
    row = table.mean().to_dict() | {"time ratio": table["time ratio"].iloc[-1]}
    return {"random kinds; time with 50": name} | {key: round(x, 1) for key, x in row.items()}


def on_splits(network, count, seeds):
    """The network has all labels."""
    truth, scores = network.target.codes, []
    for seed in seeds:
        known = np.random.default_rng(seed).choice(np.flatnonzero(truth >= 0), count, replace=False)
        shown = Classes(
            np.where(np.isin(np.arange(truth.size), known), truth, -1), network.class_names
        )
        labels = predict_classes(
            replace(network, target=shown), Request(task="predict")
        ).labels.to_numpy()
        hidden = np.flatnonzero((truth >= 0) & ~shown.is_known)
        scores.append(100 * np.mean(labels[hidden] == network.class_names[truth[hidden]]))
    return round(np.mean(scores), 1)


def real(title):
    graph, labels, options, counts, seeds = REAL[title]
    network = read_dataset(find_data(graph), find_data(labels), InputOptions(**options))
    return [{"": title, "labels": n, "accuracy": on_splits(network, n, seeds)} for n in counts]


OTC, FILMS = (
    ("otc_network.csv", "otc_gt.csv"),
    ("derived/films_edges.csv", "derived/films_labels.csv"),
)
PAGES = TASKS["facebook_pages"]["file"], TASKS["facebook_pages"]["labels_file"]
NAMES = {"label_column": "page_type", "feature_columns": ["page_name"]}
REAL = {
    "Facebook pages, names embedded": (*PAGES, NAMES | {"text_model": True}, (40, 200), range(5)),
    "Facebook pages, words": (*PAGES, NAMES, (40, 200), range(5)),
    "Bitcoin OTC, signed, directed": (*OTC, {"signed": True, "directed": True}, (32,), range(20)),
    "Bitcoin OTC, signed": (*OTC, {"signed": True}, (32,), range(20)),
    "Bitcoin OTC, directed": (*OTC, {"unweighted": True, "directed": True}, (32,), range(20)),
    "Films, two modes": (*FILMS, {"two_mode": True}, (120,), range(5)),
    "Films, with roles": (*FILMS, {"two_mode": True, "edge_type_column": "role"}, (120,), range(5)),
}  # fmt: skip


def quietly(work, name):
    warnings.simplefilter("ignore", wilnet.WilnetWarning)
    return work(name)


def main(arguments):
    with process_per_core() as pool:
        for work, names in (
            (simulated, SIMULATIONS),
            (with_signs, CORRELATIONS),
            (with_random_kinds, RANDOM_KINDS),
        ):
            show(list(pool.map(quietly, [work] * len(names), names)))
        show([row for rows in pool.map(real, REAL) for row in rows])
