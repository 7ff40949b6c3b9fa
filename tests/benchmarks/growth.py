"""The default command as `files` runs it, with more nodes, labels or features."""

from tests.benchmarks.common import show
from tests.benchmarks.files import LABELS, NODES, PREDICT, measure


def main(arguments):
    described = {"auto, 100 features": [*PREDICT, "--features", "features.npy"]}
    rows = [
        *measure({"auto": PREDICT}, NODES, LABELS, 2),
        *measure({"auto": PREDICT}, NODES, 2 * LABELS, 1),
        *measure(described, NODES, LABELS, 1, features=100),
        *measure({"auto": PREDICT}, 10 * NODES, 10 * LABELS, 1),
    ]
    show(rows)
