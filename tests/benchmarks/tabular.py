"""`auto` beside untuned boosted trees on flights and payments, with thousands of labels.

The score is the ROC AUC, or for the delay R², in percent. Splits by time are given the times. The
seconds leave out the reading, but for `auto` they include the test for biased labels.
"""

import time
from functools import cache
from importlib.util import find_spec

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.metrics import r2_score, roc_auc_score

from tests.benchmarks.common import process_per_core, show
from tests.real_data import find_data
from wilnet.data.targets import Classes, Numbers
from wilnet.known import Values
from wilnet.options import InputOptions
from wilnet.peers import boosting
from wilnet.readers import read_dataset
from wilnet.tasks.classes.fit import predict_classes
from wilnet.tasks.request import Request
from wilnet.tasks.values.fit import estimate_numbers

# The file, the array to predict, the split, and whether that is by time.
TASKS = [
    ("fraud_ffsd", "labels", 0, False),
    ("fraud_ffsd", "labels", 1, True),
    ("flights_late", "labels", 0, False),
    ("flights_late", "labels", 1, False),
    ("flights_late", "labels", 2, True),
    ("flights_late", "target", 0, False),
    ("flights_late", "target", 1, False),
    ("flights_late", "target", 2, True),
]


@cache
def arrays(name):
    return dict(np.load(find_data(f"derived/{name}.npz")))


def read(name, target, split, is_timed):
    """Go through the readers, as a user's tables would."""
    found = arrays(name)
    edges = pd.DataFrame(found["edges"], columns=["source", "target"])
    parts = found["x_data"], found["x_indices"], found["x_indptr"]
    features = sparse.csr_array(parts, tuple(found["x_shape"]))
    known = pd.Series(found[target])[found["train_masks"][split]]
    options = InputOptions(features=features, edge_type_column="kind")
    edges["kind"] = found["edge_type"]
    network = read_dataset(edges, known, options, Classes if target == "labels" else Numbers)
    network.graph.times = found["node_time"][network.nodes] if is_timed else None
    return network


def predict(method, network):
    """Return each node's value or its probability of the class 1, by id."""
    is_classes, nodes = isinstance(network.target, Classes), np.flatnonzero(network.target.is_known)
    if method == "auto" and is_classes:
        return predict_classes(network, Request(task="predict")).probabilities[1]
    if method == "auto":
        return estimate_numbers(network, Request(task="estimate")).values
    known = (
        network.target.known
        if is_classes
        else Values(len(network.nodes), nodes, network.target.values[nodes])
    )
    found = boosting.predict(network.graph, known, method)
    return pd.Series(
        found[:, network.class_names.get_loc(1)] if is_classes else found, network.nodes
    )


def measure(task):
    (name, target, split, is_timed), row = task, {}
    tested = np.flatnonzero(arrays(name)["test_masks"][split])
    for method in ("auto", "lightgbm" if find_spec("lightgbm") else "scikit-learn"):
        network, started = read(*task), time.process_time()
        found, seconds = predict(method, network)[tested], time.process_time() - started
        score = (roc_auc_score if target == "labels" else r2_score)(
            arrays(name)[target][tested], found
        )
        row |= {method: f"{100 * score:.1f}", f"{method}, processor seconds": f"{seconds:.1f}"}
    title = f"{name} {split}{', delay' * (target != 'labels')}{', by time' * is_timed}"
    return {"": title, "labels": f"{np.sum(network.target.is_known):,}"} | row


def main(arguments):
    with process_per_core() as pool:
        show(list(pool.map(measure, TASKS)))
