"""What wilnet says of its own accuracy where there is little or nothing to find."""

import numpy as np
import pandas as pd

import wilnet
from tests.benchmarks.circles import circles
from tests.benchmarks.common import process_per_core, show
from wilnet.graph import from_edges

SEEDS, LISTS = range(6000, 6600), 400  # the interval's constants were fitted on other seeds
KINDS = ("noise", "weak blocks", "weak blocks", "weak blocks", "triangles", "features")


def problem(seed):
    """The kind, a graph, its classes, the known nodes, and options for `predict`."""
    generator = np.random.default_rng([seed, 1])
    kind = KINDS[seed % len(KINDS)]
    count, labels = generator.choice([2, 3, 4, 6, 8]), generator.choice([20, 40, 100, 200])
    nodes, degree = int(generator.choice([600, 1000])), float(generator.choice([3, 5, 8, 12]))
    shares = generator.dirichlet(np.full(count, generator.choice([5, 1000])))
    # At 1, the classes could just be found without labels (Kesten and Stigum).
    signal = generator.uniform(0.3, 1.5) if kind == "weak blocks" else generator.choice([0, 0.4])
    contrast = 0 if kind == "noise" else np.sqrt(signal / degree)
    ratio = (1 - contrast) / (1 + (count - 1) * contrast)
    unpopular = generator.choice([0, 0.5])
    sample = wilnet.pdcbm(
        nodes, shares, mean_degree=degree, out_in_ratio=ratio, unpopular_share=unpopular, seed=seed
    )
    adjacency, classes, options = sample.adjacency, sample.classes, {}
    if kind == "triangles":
        sources, targets, own = circles(nodes, seed)
        adjacency = from_edges(nodes, sources, targets)[0].adjacency
        classes = np.where(generator.random(nodes) < signal, own % count, classes)
    if kind == "features":
        centres = signal * generator.standard_normal((count, 6))
        options["features"] = centres[classes] + generator.standard_normal((nodes, 6))
    return kind, adjacency, classes, generator.choice(nodes, labels, replace=False), options


def predicted(seed):
    kind, adjacency, classes, known, options = problem(seed)
    labels = {node: f"class {classes[node]}" for node in known.tolist()}
    result = wilnet.predict(adjacency, labels, coverage=0.9, **options)
    return kind, result, pd.Series([f"class {each}" for each in classes])


def measure(kind, result, truth):
    scored = (result.status == "predicted").to_numpy()
    accuracy = (result.labels == truth)[scored].mean()
    estimate, low, high = result.expected_accuracy or [np.nan] * 3
    columns = result.sets.columns.get_indexer(truth)
    covers = result.sets.to_numpy()[np.arange(truth.size), columns] & (columns >= 0)
    return {
        "kind": kind,
        "path": "block model" if result.params["chosen"] == "bp" else "stacking",
        "labels": f"{(result.status == 'known').sum():3}",
        "classes": str(truth.nunique()),
        "accuracy": accuracy,
        "estimate too high by": estimate - accuracy,
        "interval holds": np.nan if np.isnan(low) else float(low <= accuracy <= high),
        "its width": high - low,
        "withheld": float(np.isnan(low)),
        "sets cover": covers[scored].mean(),
        "confidence too high by": result.confidence[scored].mean() - accuracy,
    }


def run(seed):
    return measure(*predicted(seed))


def ranked(seed):
    """Ten members of a class with no signal, or with some; the truth is the AUC of the rest."""
    ratio = (1, 1, 0.4, 0.15)[seed % 4]
    sample = wilnet.pdcbm(1000, [0.1] * 10, mean_degree=10, out_in_ratio=ratio, seed=seed)
    graph = sample.adjacency
    if seed % 4 == 1:
        graph = from_edges(1000, *circles(1000, seed)[:2])[0].adjacency
    members = np.flatnonzero(sample.classes == 0)
    table = wilnet.rank(graph, members[:10])
    area = 1 - (table["score"].rank(ascending=False)[members[10:]].mean() - 0.5) / len(table)
    stated = table.attrs["lists"][None]["left_out"]
    return {
        "members": "random" if ratio == 1 else f"of a block, out-in ratio {ratio}",
        "ROC AUC": area,
        "too high by": stated["roc_auc"] - area,
        "interval holds": float(stated["low"] <= area <= stated["high"]),
        "said to beat chance": float(stated["low"] > 0.5),
    }


def report(rows, *groupings):
    table = pd.DataFrame(rows).assign(all="all")
    for key in groupings:
        groups = table.drop(columns=[each for each in groupings if each != key]).groupby(key)
        means = (100 * groups.mean(numeric_only=True)).round(1)
        show(means.assign(runs=groups.size()).reset_index().to_dict("records"))


def main(arguments):
    with process_per_core() as pool:
        report(list(pool.map(run, SEEDS)), "all", "path", "kind", "labels", "classes")
        report(list(pool.map(ranked, range(LISTS))), "members")
