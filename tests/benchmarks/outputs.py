"""Record what the public functions return on simulated networks, or check against a recording.

Use it to show that a change to the code changes no result:

    PYTHONPATH=OLD/workflow python -m tests.benchmarks.outputs record FOLDER
    python -m tests.benchmarks.outputs check FOLDER

It uses only the public interface, so it runs against any release from 0.3 on. It records numbers,
ids and the keys of `params`, and no wording.
"""

import argparse
import pickle
import sys
import time
import warnings
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd

import wilnet
from tests import numeric_fields
from tests.multiplex import contacts, multiplex

TOLERANCE = 1e-4  # relative to the largest value of each output; much of the work is in float32
CASES = {}


def case(function):
    CASES[function.__name__] = function
    return function


def first(values, count):
    return dict(enumerate(np.asarray(values)[:count].tolist()))


def network(nodes=500, mean_degree=20, classes=3, **setting):
    sample = wilnet.pdcbm(nodes, [1 / classes] * classes, mean_degree=mean_degree, **setting)
    return sample.adjacency, sample.classes


def features(classes, measures=3, tags=60):
    generator = np.random.default_rng(0)
    rates = 0.05 + 0.1 * (np.arange(tags) % 3 == classes[:, None])
    numbers = generator.normal(size=(classes.size, measures)) + 0.5 * classes[:, None]
    return np.hstack([generator.random(rates.shape) < rates, numbers])


def kinds(agreements=(0.8, 0.05, 0.33), **setting):
    edges, classes = multiplex(agreements, 0, nodes=500, **setting)
    return edges, classes.to_numpy()


def signed():
    edges, classes = kinds((0.8, 0.1), circles=True)
    return edges.assign(weight=np.where(edges.pop("kind") == "k0", 1.0, -2.0)), classes


def two_modes():
    generator = np.random.default_rng(0)
    classes, users = generator.integers(3, size=300), generator.integers(300, size=2500)
    films = 3 * generator.integers(40, size=users.size) + classes[users]
    films = np.where(generator.random(users.size) < 0.5, generator.permutation(films), films)
    return pd.DataFrame({"source": users, "target": films + 1000}), classes


def numbers(classes):
    return classes + np.random.default_rng(1).normal(0, 0.5, classes.size)


def tags(classes, count):
    extra = np.random.default_rng(2).random(count) < 0.2 + 0.3 * classes[:count]
    return {node: [f"c{classes[node]}", *["x"] * int(extra[node])] for node in range(count)}


def hubs(matrix, values, count):
    nodes = np.argsort(-matrix.sum(axis=1), kind="stable")[:count]
    return dict(zip(nodes.tolist(), values[nodes].tolist(), strict=True))


def huge(run):
    with mock.patch.multiple("wilnet.graph", HUGE_NODE_COUNT=1, LARGE_ENTRY_COUNT=1):
        return run()


def explanations(result):
    nodes = result.status.index[result.status == "predicted"][:4]
    found = [result.explain(node) for node in nodes]
    # The rows of evidence are titled in words, so they are compared in order of size.
    return [(np.sort(each.evidence, axis=0), each.known_nodes, each.features) for each in found]


def predict(*arguments, explain=True, **options):
    if not options.get("multilabel"):
        options.setdefault("coverage", 0.9)
    result = wilnet.predict(*arguments, **options)
    names = "probabilities params sets expected_accuracy doubt novelty"
    found = {name: getattr(result, name) for name in names.split()}
    found["labels"] = result.labels.astype(str)
    return found | {"explanations": explanations(result) if explain else None}


def estimate(*arguments, **options):
    result = wilnet.estimate(*arguments, **options)
    names = "values intervals params expected_error r2 doubt novelty"
    found = {name: getattr(result, name) for name in names.split()}
    return found | {"explanations": explanations(result)}


def rank(*arguments, **options):
    table = wilnet.rank(*arguments, **options)
    return {"table": table.sort_index(kind="stable"), "lists": table.attrs["lists"]}


def every_task(name, build, count=80, wrap=lambda run: run(), **options):
    """Add a case for each of the four tasks on one network."""

    def run(task):
        graph, classes = build()
        own = {k: v(classes) if callable(v) else v for k, v in options.items()}
        if task == "classes":
            return predict(graph, first(classes, count), **own)
        if task == "multilabel":
            return predict(graph, tags(classes, count), multilabel=True, **own)
        if task == "values":
            return estimate(graph, first(numbers(classes), count), **own)
        return rank(graph, np.flatnonzero(classes == 0)[: count // 6].tolist(), **own)

    for task in ("classes", "multilabel", "values", "ranking"):
        CASES[f"{task}_{name}"] = partial(wrap, partial(run, task))


every_task("plain", network, 40)
every_task("features", network, features=features)
every_task("directed", lambda: kinds((0.7,)), directed=True)
every_task("kinds", lambda: kinds(circles=True), edge_type_column="kind", directed=True)
every_task("many_kinds", lambda: kinds((0.7, 0.1, 0.3, 0.5, 0.3)), edge_type_column="kind")
every_task("wide", network, features=partial(features, measures=50, tags=0), seed=2)
every_task("signed", signed, signed=True)
every_task("two_modes", two_modes, two_mode=True)
every_task("only", partial(network, mean_degree=45), 120, only=list(range(60, 300)))
every_task("huge", partial(network, 1500, 40), 400, huge)
every_task("huge_features", partial(network, 1500), 400, huge, features=features)
every_task("many_labels", partial(network, 1500, 8), 1100, features=partial(features, tags=90))


@case
def block_model():
    graph, classes = network(1000, 6, out_in_ratio=0.1)
    return [predict(graph, first(classes, count)) for count in (15, 100)]


@case
def avoiding_classes():
    graph, classes = network(800, 8, 2, out_in_ratio=4)
    return predict(graph, first(classes, 30))


@case
def boosted_trees():
    graph, counts, classes = contacts(0, 1000)
    return predict(graph, first(classes, 520), features=counts[:, None])


@case
def labels_per_class():
    sample = wilnet.pdcbm(800, (0.15, 0.25, 0.6), mean_degree=25)
    labels = {n: k for k in range(3) for n in np.flatnonzero(sample.classes == k)[:20].tolist()}
    return [predict(sample.adjacency, labels, objective=aim) for aim in ("accuracy", "balanced")]


@case
def few_labels_and_components():
    graph, classes = network(300, 1.5, 4)
    return [predict(graph, first(classes, count)) for count in (5, 25)]


@case
def biased_labels():
    graph, classes = network(900, 12, unpopular_share=0.7)
    return [
        predict(graph, hubs(graph, classes, 250)),
        predict(graph, hubs(graph, classes, 250), "wil", explain=False),
        estimate(graph, hubs(graph, numbers(classes), 250)),
    ]


@case
def class_without_labels():
    graph, classes = network(900, 15, 4, out_in_ratio=0.05)
    labels = {node: name for node, name in first(classes, 160).items() if name}
    return predict(graph, labels), predict(graph, labels, features=features(classes))


@case
def odd_values():
    fields = [numeric_fields.KINDS[name](0) for name in ("skewed", "counts", "unlike", "alike")]
    fields[-1][1][[3, 9]] = 60, -999
    chosen = np.append(np.arange(10), np.random.default_rng(0).permutation(1200)[:90])
    return [estimate(graph, {n: values[n] for n in chosen.tolist()}) for graph, values in fields]


@case
def one_held_out_fold():
    graph, classes = network(44_000, 6)
    own = features(classes, tags=0)
    return huge(
        lambda: [
            predict(graph, first(classes, 41_000), features=own),
            estimate(graph, first(numbers(classes), 41_000)),
        ]
    )


@case
def short_and_long_lists():
    graph, classes = network()
    members = np.flatnonzero(classes == 0).tolist()
    return [rank(graph, members[:count], seed=3) for count in (1, 2, 3, 7, 130)]


@case
def single_methods():
    graph, classes = network()
    run = partial(predict, graph, first(classes, 70), features=features(classes), seed=1)
    found = {name: run(name) for name in ("link", "ridge", "roles", "spectral", "trees", "bp")}
    others = "wil", "lgc", "hmn", "parw", "camlp", "mad", "poisson"
    return found | {name: run(name, explain=False) for name in others}


@case
def comparison():
    graph, classes = network(classes=2)
    return wilnet.compare(graph, first(classes, 50)).drop(columns="seconds")


def flattened(value, path=""):
    """Yield (path, array) for every leaf of a nested result."""
    if isinstance(value, pd.DataFrame):
        value = {name: column for name, column in value.items()}  # noqa: C416
    if isinstance(value, pd.Series):
        value = value.sort_index(kind="stable")
        value = [value.index.to_numpy(), value.to_numpy()]
    if isinstance(value, Mapping | list | tuple):
        for key, part in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from flattened(part, f"{path}/{key}")
    else:
        array = np.asarray(value)
        yield path, array.astype(float if array.dtype.kind in "biuf" else str)


def difference(old, new):
    """Return the largest difference, relative to the largest recorded value."""
    if old is None or new is None or (old.shape, old.dtype.kind) != (new.shape, new.dtype.kind):
        return np.inf
    if old.dtype.kind != "f" or not np.array_equal(np.isnan(old), np.isnan(new)):
        return 0.0 if np.array_equal(old, new) else np.inf
    old, new = np.nan_to_num(old), np.nan_to_num(new)
    return float(np.abs(old - new).max(initial=0) / (np.abs(old).max(initial=0) or 1))


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks.outputs")
    parser.add_argument("action", choices=("record", "check"))
    parser.add_argument("folder", type=Path)
    parser.add_argument("words", nargs="*", help="run only the cases whose names contain one")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", wilnet.WilnetWarning)
    largest = 0.0
    for name, run in CASES.items():
        if not any(word in name for word in arguments.words or [""]):
            continue
        started, path = time.process_time(), arguments.folder / f"{name}.pickle"
        new = dict(flattened(run()))
        line = f"{name:28}{time.process_time() - started:6.1f} s"
        if arguments.action == "record":
            arguments.folder.mkdir(parents=True, exist_ok=True)
            path.write_bytes(pickle.dumps(new))
        else:
            old = pickle.loads(path.read_bytes())
            size, where = max((difference(old.get(key), new.get(key)), key) for key in old | new)
            largest, line = max(largest, size), line + f"  {size:.1e} {where if size else ''}"
        print(line, flush=True)
    if arguments.action == "check":
        print(f"Largest relative difference: {largest:.1e}")
    return int(largest > TOLERANCE)


if __name__ == "__main__":
    sys.exit(main())
