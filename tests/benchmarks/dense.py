"""A simulated network of ogbn-arxiv's size, beside Correct and Smooth (Huang et al. 2021).

Both run as whole processes, from files to a CSV.
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from tests.benchmarks.circles import circles
from tests.benchmarks.common import in_new_process, show
from tests.benchmarks.files import PREDICT, score, timed

NODES, DEGREE, FEATURES, CLASSES, LABELS = 170_000, 14, 128, 40, 85_000
# Fifty steps for each of the two propagations is the default of its authors and of PyG.
SCRIPT = """
import numpy as np, pandas as pd
from scipy import sparse
from sklearn.linear_model import LogisticRegression
edges, labels, x = pd.read_csv("edges.csv"), pd.read_csv("labels.csv"), np.load("features.npy")
known, y = labels["node"].to_numpy(), labels["class"].to_numpy()
a = sparse.csr_array((np.ones(len(edges), np.float32), edges.to_numpy().T), (len(x), len(x)))
a = (a + a.T).sign()
d = sparse.diags_array(np.maximum(a.sum(axis=1), 1) ** -0.5)
s = (d @ a @ d).tocsr()
def spread(start, alpha):
    z = start
    for _ in range(50):
        z = alpha * (s @ z) + (1 - alpha) * start
    return z
model = LogisticRegression(max_iter=300).fit(x[known], y)
p, truth = model.predict_proba(x).astype(np.float32), y[:, None] == model.classes_
e = np.zeros_like(p)
e[known] = truth - p[known]
z = spread(e, 0.9)
p += z * np.abs(e[known]).sum(axis=1).mean() / (np.abs(z).sum(axis=1, keepdims=True) + 1e-9)
p[known] = truth
found = model.classes_[spread(p, 0.8).argmax(axis=1)]
pd.Series(found, name="label").to_csv("out.csv", index_label="node")
"""


def write_files(folder):
    """Class sizes fall like a power law, and the features are noisy and correlated."""
    shares = 1 / np.arange(2, CLASSES + 2)
    sources, targets, classes = circles(NODES, degree=DEGREE, shares=shares / shares.sum())
    generator = np.random.default_rng(1)
    centres = 0.2 * generator.standard_normal((CLASSES, FEATURES), np.float32)
    features = centres[classes] + generator.standard_normal((NODES, FEATURES), np.float32)
    rotation = np.linalg.qr(generator.standard_normal((FEATURES, FEATURES)))[0]
    mixing = np.arange(1, FEATURES + 1)[:, None] ** -0.5 * rotation
    np.save(folder / "features.npy", features @ mixing.astype(np.float32))
    known = generator.choice(NODES, LABELS, replace=False)
    pd.DataFrame({"source": sources, "target": targets}).to_csv(folder / "edges.csv", index=False)
    labels = pd.DataFrame({"node": known, "class": classes[known]})
    labels.to_csv(folder / "labels.csv", index=False)
    return classes, ~np.isin(np.arange(NODES), known)


def main(arguments):
    commands = {
        "Correct and Smooth": ["-c", SCRIPT],
        "auto": [*PREDICT, "--features", "features.npy"],
    }
    with tempfile.TemporaryDirectory() as name:
        folder, rows = Path(name), []
        (classes, hidden), _ = in_new_process(write_files, folder)
        for title, command in commands.items():
            seconds, peak = min(timed(command, folder) for _ in range(3))
            accuracy = score(folder / "out.csv", classes, hidden)
            rows.append(
                {
                    "": title,
                    "seconds": f"{seconds:.1f}",
                    "peak GB": f"{peak / 1e9:.2f}",
                    "accuracy": accuracy,
                }
            )
    show(rows)
