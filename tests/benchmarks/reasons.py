"""Are explanations faithful? Take away what they name, or as many others, and predict again."""

import numpy as np
import pandas as pd
from scipy import sparse

import wilnet
from tests.benchmarks import values
from tests.benchmarks.common import process_per_core, show
from tests.real_data import load_task

TASKS = ("cora", "acm", "wiki", "chameleon_filtered", "airports_usa", "income", "election")
NODES = 8


def problem(name):
    """The graph, its features, the known answers, and the function that predicts."""
    if name in values.TASKS:
        matrix, features, truth = values.load(name)
        features = features.fillna(features.median()).to_numpy()
        return matrix, features, truth.dropna().sample(150, random_state=0), wilnet.estimate
    instance = load_task(name)
    truth = pd.Series(instance.classes).loc[lambda classes: classes >= 0]
    known = truth.sample(frac=0.05, random_state=0)
    return instance.graph.adjacency, instance.graph.features, known, wilnet.predict


def answer(result, node, first):
    """The log odds of the first result's label, or the estimate in units of the known values."""
    if isinstance(result, wilnet.Estimation):
        known = first.values[first.status == "known"]
        return np.sign(first.values[node] - known.mean()) * result.values[node] / known.std()
    chance = result.probabilities.loc[node].get(first.labels[node], 0).clip(1e-6, 1 - 1e-6)
    return np.log(chance / (1 - chance))


def without(features, cells):
    """A tag is taken away, and a measurement becomes the median."""
    changed = features.tolil(copy=True) if sparse.issparse(features) else features.copy()
    for node, columns in cells.items():
        for column in columns:
            is_dense = not sparse.issparse(features)
            changed[node, column] = np.median(features[:, column]) if is_dense else 0
    return changed.tocsr() if sparse.issparse(features) else changed


def run(name):
    matrix, features, known, solve = problem(name)
    generator, first = np.random.default_rng(0), solve(matrix, known, features=features)
    nodes = generator.permutation(first.status.index[first.status == "predicted"])

    def fall(nodes, known=known, features=features):
        result = solve(matrix, known, features=features)
        return np.nanmean([answer(first, n, first) - answer(result, n, first) for n in nodes])

    falls = []
    for node in [node for node in nodes[:50] if first.explain(node).known_nodes][:NODES]:
        named = first.explain(node).known_nodes
        # Others of the same classes, which is the harder test.
        pool = known.drop(named)
        pool = pool[pool.isin(known[named])] if solve is wilnet.predict else pool
        others = pool.sample(min(len(named), len(pool)), random_state=node).index
        falls.append([fall([node], known.drop(each)) for each in (named, others)])
    row = dict(zip(("named nodes", "other nodes"), np.nanmean(falls, axis=0), strict=True))
    if features is not None:
        names = [str(each) for each in first.network.feature_names]
        named = {node: [*map(names.index, first.explain(node).features)] for node in nodes[:60]}
        named = {node: columns for node, columns in named.items() if columns}
        others = {
            node: generator.permutation(np.setdiff1d(features[[node]].nonzero()[1], own))[
                : len(own)
            ]
            for node, own in named.items()
        }
        for title, cells in (("named features", named), ("other features", others)):
            row[title] = fall(list(cells), features=without(features, cells))
    return {"fall, without": name} | {key: f"{value:.2f}" for key, value in row.items()}


def main(arguments):
    with process_per_core() as pool:
        show(list(pool.map(run, TASKS)))
