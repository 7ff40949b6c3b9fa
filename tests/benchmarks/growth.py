"""The default command as `files` runs it, with more nodes, labels, features or classes."""

import tempfile
from pathlib import Path

import pandas as pd

from tests.benchmarks.common import show
from tests.benchmarks.files import LABELS, NODES, PREDICT, measure, timed
from tests.real_data import find_data


def main(arguments):
    described = {"auto, 100 features": [*PREDICT, "--features", "features.npy"]}
    rows = [
        *measure({"auto": PREDICT}, NODES, LABELS, 1),
        *measure({"auto": PREDICT}, NODES, 2 * LABELS, 1),
        *measure(described, NODES, LABELS, 1, features=100),
        *measure({"auto": PREDICT}, 10 * NODES, 10 * LABELS, 1),
    ]
    show(rows)
    if find_data("as.edges"):
        many_classes()


def many_classes():
    """Autonomous systems by country: 176 classes, 5% known."""
    truth = pd.read_csv(find_data("as.clusters"), sep="\t", names=["node", "class"])
    with tempfile.TemporaryDirectory() as folder:
        known = truth.sample(frac=0.05, random_state=0)
        known.to_csv(Path(folder, "labels.csv"), index=False)
        Path(folder, "edges.csv").write_bytes(find_data("as.edges").read_bytes())
        seconds, _ = timed(PREDICT, folder)
        found = truth.drop(known.index).merge(pd.read_csv(Path(folder, "out.csv")), on="node")
    accuracy = (found["class"] == found["label"]).mean()
    print(f"{known['class'].nunique()} of 176 classes known: {seconds:.1f} s, {accuracy:.1%}")
