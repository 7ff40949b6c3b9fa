"""`auto` beside untuned boosted trees on flights and payments, with thousands of labels.

The score is the ROC AUC, or for the delay R², in percent. Splits by time are given the times.
"""

import time
from functools import cache
from importlib.util import find_spec

import numpy as np
from scipy import sparse
from sklearn.metrics import r2_score, roc_auc_score

from tests.benchmarks.common import process_per_core, show
from tests.real_data import find_data
from wilnet.evaluation.classify import classify
from wilnet.graph import from_edges
from wilnet.known import Known, Values
from wilnet.methods.auto.tasks.values import estimate_values
from wilnet.peers import boosting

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


def load(name, is_timed):
    found = arrays(name)
    count, ends, kinds = found["labels"].size, found["edges"].T, found["edge_type"]
    graph, _ = from_edges(count, *ends)
    graph.kinds = {
        str(kind): from_edges(count, *ends[:, kinds == kind])[0].adjacency
        for kind in np.unique(kinds)
    }
    parts = found["x_data"], found["x_indices"], found["x_indptr"]
    graph.features = sparse.csr_array(parts, tuple(found["x_shape"]))
    graph.times = found["node_time"] if is_timed else None
    return graph


def predict(method, graph, known):
    if method != "auto":
        return boosting.predict(graph, known, method)
    if isinstance(known, Values):
        return estimate_values(graph, known).estimates
    return classify(graph, known, "auto").probabilities


def measure(task):
    (name, target, split, is_timed), row = task, {}
    truth, nodes = arrays(name)[target], np.flatnonzero(arrays(name)["train_masks"][split])
    known, is_test = Values(truth.size, nodes, truth[nodes]), arrays(name)["test_masks"][split]
    if target == "labels":
        known = Known(truth.size, 2, nodes, truth[nodes].astype(np.intp))
    for method in ("auto", "lightgbm" if find_spec("lightgbm") else "scikit-learn"):
        graph, started = load(name, is_timed), time.process_time()
        found = predict(method, graph, known).reshape(truth.size, -1)[is_test, -1]
        seconds = time.process_time() - started
        score = (roc_auc_score if target == "labels" else r2_score)(truth[is_test], found)
        row |= {method: f"{100 * score:.1f}", f"{method}, processor seconds": f"{seconds:.1f}"}
    title = f"{name} {split}{', delay' * (target != 'labels')}{', by time' * is_timed}"
    return {"": title, "labels": f"{nodes.size:,}"} | row


def main(arguments):
    with process_per_core() as pool:
        show(list(pool.map(measure, TASKS)))
