"""`suggest` beside a random choice: what it gains, what it does to the stated accuracy, its time.

Half of the nodes are the candidates, and gains are scored on the other half. The constants were
chosen on the development networks; the number of candidates that are weighed at a time was also
tried on acm and actor.
"""

import subprocess
import sys
import tempfile
import warnings
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.metrics import r2_score

import wilnet
from tests.benchmarks import values
from tests.benchmarks.circles import write_files
from tests.benchmarks.common import best_time, process_per_core, show
from tests.real_data import NETWORKS, TASKS, find_data, load_network, load_task
from wilnet.data.dataset import Dataset
from wilnet.data.targets import Classes, Numbers
from wilnet.options import InputOptions
from wilnet.readers import read_dataset
from wilnet.study.sources.files import files as prepare
from wilnet.tasks.classes.fit import predict_classes
from wilnet.tasks.request import Request
from wilnet.tasks.suggestion.fit import choose
from wilnet.tasks.values.fit import estimate_numbers

DEVELOPMENT = ("cora", "chameleon_filtered", "wiki", "airports_usa", "email", "polblogs", "pbmc")
HELD_OUT = ("acm", "actor", "facebook_pages", "pubmed", "caltech", "simmons", "reed", "films")
NUMBERS = ("education", "unemployment", "migration", "days")  # none of them shaped it
SEEDS, COUNTS, BATCH = range(5), (20, 50, 150), 30
OTHERS = {
    "pbmc": ("pbmc68k_reduced.h5ad", None, {"features": True, "label_column": "bulk_labels"}),
    "films": ("derived/films_edges.csv", "derived/films_labels.csv", {"two_mode": True}),
}


@cache
def load(name):
    """The graph, and each node's class or value; NaN is not known."""
    if name in values.TASKS:
        matrix, features, truth = values.load(name)
        options = InputOptions(features=features.reset_index(drop=True))
        return read_dataset(matrix, {0: 0}, options).graph, truth.to_numpy()
    if name in OTHERS:
        graph, labels, options = OTHERS[name]
        instance = prepare(find_data(graph), labels and find_data(labels), **options)
    else:
        instance = load_task(name) if name in TASKS or name not in NETWORKS else load_network(name)
    return instance.graph, np.where(instance.classes < 0, np.nan, instance.classes)


def labelled(name, nodes, **fields):
    graph, truth = load(name)
    if name in values.TASKS:
        target = Numbers(np.where(np.isin(np.arange(truth.size), nodes), truth, np.nan))
    else:
        codes = np.full(truth.size, -1)
        names, codes[nodes] = np.unique(truth[nodes], return_inverse=True)
        target = Classes(codes, pd.Index(names))
    ids = pd.RangeIndex(truth.size)
    return Dataset(graph=graph, nodes=ids, target=target, sorted_count=truth.size, **fields)


def halves(name, seed):
    """The candidates in a random order, and the nodes to score on."""
    order = np.random.default_rng(seed).permutation(np.flatnonzero(~np.isnan(load(name)[1])))
    return np.array_split(order, 2)


def suggested(name, known, candidates, count, seed, random=0):
    only = np.isin(np.arange(load(name)[1].size), candidates)
    return choose(labelled(name, known, only=only), count, random, seed)


def score(name, known, tested, method):
    """Accuracy, or for numbers R², in percent."""
    truth, network = load(name)[1][tested], labelled(name, known)
    if name in values.TASKS:
        found = estimate_numbers(network, Request(task="estimate")).values.to_numpy()
        return 100 * r2_score(truth, found[tested])
    if len(network.class_names) < 2:
        return 100 * np.mean(truth == network.class_names[0])
    found = predict_classes(network, Request(task="predict", method=method)).labels.to_numpy()
    return 100 * np.mean(found[tested] == truth)


def gains(name, seed, method="auto"):
    """Over as many random labels: in one batch from none, and in a batch after 20 random ones."""
    candidates, tested = halves(name, seed)
    first = suggested(name, candidates[:0], candidates, max(COUNTS), seed)[0]
    later = suggested(name, candidates[:20], candidates, BATCH, seed)[0]
    chosen = {str(count): first[:count] for count in COUNTS}
    chosen[f"20 + {BATCH}"] = np.append(candidates[:20], later)
    baseline = cache(lambda count: score(name, candidates[:count], tested, method))
    return {
        key: score(name, own, tested, method) - baseline(own.size) for key, own in chosen.items()
    }


def gain_table(title, found):
    """`found` has the gains of each run, by network."""
    rows, every_run = [], [run for runs in found.values() for run in runs]
    for name, runs in (found | {"all": every_run}).items():
        table = pd.DataFrame(runs)
        row = {title: name} | {key: f"{mean:+.1f}" for key, mean in table.mean().items()}
        rows.append(row | {"mean": f"{table.mean().mean():+.1f} ± {table.mean(axis=1).sem():.1f}"})
    return rows


def stated(name, seed, method="auto"):
    """For three ways to get 60 labels, the stated accuracy beside the true one."""
    (candidates, others), truth = halves(name, seed), load(name)[1]
    none, everyone, rows = candidates[:0], np.append(candidates, others), []
    ways = {
        "60 random": (none, candidates[:60]),
        "60 suggested": suggested(name, none, candidates, 60, seed),
        "30 suggested, 30 random": suggested(name, none, everyone, 60, seed, random=30),
    }
    for way, (active, drawn) in ways.items():
        is_active = np.isin(np.arange(truth.size), active)
        network = labelled(name, np.append(active, drawn), is_active=is_active, only=None)
        result = predict_classes(network, Request(task="predict", method=method))
        is_tested = (result.status == "predicted").to_numpy() & ~np.isnan(truth)
        true, said = np.mean((result.labels == truth)[is_tested]), result.expected_accuracy
        row = {"labels": way, "accuracy": true, "given": said is not None}
        if said is not None:
            row |= {"stated minus true": said.estimate - true, "width": said.high - said.low}
            row["interval holds"] = float(said.low <= true <= said.high)
        rows.append(row)
    return rows


def stated_table(rows):
    table = pd.DataFrame(rows).groupby("labels", sort=False)
    means = (100 * table.mean()).round(1).assign(runs=table.size())
    return means.reset_index().astype(str).to_dict("records")


def million():
    with tempfile.TemporaryDirectory() as name:
        write_files(folder := Path(name), 1_000_000, 50_000)

        def seconds(*words):
            command = [sys.executable, "-m", "wilnet", *words, "edges.csv", "-o", "out.csv"]
            run = lambda: subprocess.run(command, cwd=folder, check=True, capture_output=True)  # noqa: E731
            return f"{best_time(run, 1)[0]:.1f}"

        return {
            "seconds for": "a million nodes, 5% labelled",
            "predict": seconds("predict", "-l", "labels.csv"),
            "suggest 150": seconds("suggest", "-l", "labels.csv", "--count", "150"),
            "from no labels": seconds("suggest", "--count", "150"),
        }


def quietly(work, name):
    warnings.simplefilter("ignore", wilnet.WilnetWarning)
    return [work(name, seed) for seed in SEEDS]


def main(arguments):
    with process_per_core() as pool:
        groups = {"development": DEVELOPMENT, "held out": HELD_OUT, "held out, R²": NUMBERS}
        for title, names in groups.items():
            found = pool.map(quietly, *zip(*product([gains], names), strict=True))
            show(gain_table(title, dict(zip(names, found, strict=True))))
        found = pool.map(quietly, *zip(*product([stated], HELD_OUT), strict=True))
        show(stated_table([row for runs in found for run in runs for row in run]))
    show([million()])
