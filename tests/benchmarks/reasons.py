"""Are explanations faithful? Take away what they name, or as many others, and predict again."""

import re
import time

import numpy as np
import pandas as pd
from scipy import sparse

import wilnet
from tests.benchmarks import values
from tests.benchmarks.common import process_per_core, show
from tests.real_data import load_task

TASKS = ("cora", "acm", "wiki", "chameleon_filtered", "airports_usa", "income", "election")
COLUMNS = ("named nodes", "other nodes", "named features", "other features", "counted edges",
           "other edges", "stated means", "other means")  # fmt: skip
NODES, TOGETHER = 8, 60  # so many are tested one by one, and in one further run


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


def cut(matrix, pairs):
    ends = np.array([(node, other) for node, others in pairs.items() for other in others]).T
    gone = sparse.csr_array((np.ones(ends.shape[1]), tuple(ends)), matrix.shape)
    kept = sparse.csr_array(matrix - matrix.multiply((gone + gone.T) > 0))
    kept.eliminate_zeros()
    return kept


def counted_edges(first, matrix, nodes, generator):
    """By node, the neighbours that its first fact counts, and as many drawn from all of them."""
    named, others = {}, {}
    for node in nodes:
        fact = first.reasons[node].split("; ")[0]
        if found := re.search(r"its (?:\d+ |only )?(known|unlabelled) neighbour.*? '(\d+)'", fact):
            near = matrix[[node]].indices
            is_counted = (first.status[near] == "known") == (found[1] == "known")
            own = near[is_counted & (first.labels[near] == int(found[2]))]
            if own.size < near.size and len(named) < TOGETHER:
                named[node], others[node] = own, generator.permutation(near)[: own.size]
    return named, others


def neighbours_cells(first, matrix, nodes, generator):
    """The neighbours' cells whose mean a first fact states, and those of another column."""
    named, others, tested = {}, {}, []
    for node in nodes:
        found = re.match(r"its neighbours' mean '\w+: number (\d+)'", first.reasons[node])
        if found and len(tested) < TOGETHER:
            tested.append(node)
            columns = np.delete(range(len(first.dataset.feature_names)), int(found[1]))
            named |= dict.fromkeys(matrix[[node]].indices, (int(found[1]),))
            others |= dict.fromkeys(matrix[[node]].indices, (generator.choice(columns),))
    return tested, named, others


def run(name):
    matrix, features, known, solve = problem(name)
    generator, first = np.random.default_rng(0), solve(matrix, known, features=features)
    nodes = generator.permutation(first.status.index[first.status == "predicted"])

    def fall(nodes, known=known, features=features, matrix=matrix):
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
        names = [str(each) for each in first.dataset.feature_names]
        named = {
            node: [*map(names.index, first.explain(node).features)] for node in nodes[:TOGETHER]
        }
        named = {node: columns for node, columns in named.items() if columns}
        others = {
            node: generator.permutation(np.setdiff1d(features[[node]].nonzero()[1], own))[
                : len(own)
            ]
            for node, own in named.items()
        }
        for title, cells in (("named features", named), ("other features", others)):
            row[title] = fall(list(cells), features=without(features, cells))
        tested, *cells = neighbours_cells(first, matrix, nodes, generator)
        for title, own in zip(("stated means", "other means"), cells, strict=True):
            row |= {title: fall(tested, features=without(features, own))} if tested else {}
    edges = counted_edges(first, matrix, nodes, generator)
    for title, pairs in zip(("counted edges", "other edges"), edges, strict=True):
        row |= {title: fall(list(pairs), matrix=cut(matrix, pairs))} if pairs else {}
    shares = {
        "no fact found": first.reasons.str.contains(", and the (?:answer|evidence) ").mean(),
        "commonest reason": first.reasons.value_counts(normalize=True).iloc[0],
    }
    falls = {key: f"{row[key]:.2f}" if key in row else "" for key in COLUMNS}
    return {"fall, without": name} | falls | {key: f"{part:.1%}" for key, part in shares.items()}


def seconds(count=1_000_000):
    """The time of the prediction and of its reasons, on a large network with features."""
    sample, generator = wilnet.pdcbm(count, mean_degree=10, seed=0), np.random.default_rng(0)
    features = generator.normal(size=(count, 8)) + np.outer(sample.classes, np.arange(8) / 8)
    clock = [time.process_time()]
    result = wilnet.predict(sample.adjacency, pd.Series(sample.classes[:10_000]), features=features)
    for step in (lambda: result.explainer.found, lambda: result.reasons, lambda: None):
        clock.append(time.process_time())
        step()
    times = dict(zip(("predict", "evidence", "facts"), np.diff(clock).round(1), strict=True))
    return {"processor seconds": f"{count:,} nodes"} | times


def main(arguments):
    with process_per_core() as pool:
        show(list(pool.map(run, TASKS)))
    show([seconds()])
