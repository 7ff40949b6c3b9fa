"""Columns of the edges as features: what they gain on retail purchases, and what reading costs."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

import wilnet
from tests.benchmarks.common import best_time, show
from tests.real_data import find_data
from wilnet.options import InputOptions
from wilnet.readers import read_dataset

SHARES, SEEDS = (0.1, 0.5), range(5)
ROWS, NODES = 2_000_000, 200_000


def churn(share, seed, **options):
    """ROC AUC in percent on the other customers, from the purchases file alone."""
    customers = pd.read_csv(find_data("derived/retail_customers.csv"), dtype={"customer": str})
    truth = customers.set_index("customer")["churn"]
    known = truth.sample(frac=share, random_state=seed)
    purchases = find_data("derived/retail_purchases.csv.gz")
    result = wilnet.predict(purchases, known, two_mode=True, **options)
    hidden = truth.drop(known.index)
    return 100 * roc_auc_score(hidden, result.probabilities.loc[hidden.index, 1])


def accuracy(share):
    row = {"customers known": f"{share:.0%}"}
    for title, asked in (("network alone", None), ("with edge features", True)):
        scores = [churn(share, seed, edge_features=asked) for seed in SEEDS]
        row[title] = f"{np.mean(scores):.1f} ({min(scores):.1f} to {max(scores):.1f})"
    return row


def by_pandas(path):
    """The peer, which makes fewer aggregates and no graph."""
    edges = pd.read_csv(path, engine="pyarrow")
    wanted = {"amount": ["sum", "mean", "min", "max", "std"], "time": ["min", "max", "nunique"]}
    return [edges.groupby(end).agg(wanted) for end in ("source", "target")]


def reading():
    random = np.random.default_rng(0)
    ends = {end: random.integers(NODES, size=ROWS) for end in ("source", "target")}
    edges = pd.DataFrame(ends).assign(
        amount=np.where(random.random(ROWS) < 0.01, np.nan, random.lognormal(5, 2, ROWS).round(2)),
        time=pd.to_datetime(1.6e9 + random.integers(3e7, size=ROWS), unit="s"),
        channel=random.choice(["card", "cash", "wire"], ROWS),
    )
    with tempfile.TemporaryDirectory() as folder:
        edges.to_csv(path := Path(folder) / "payments.csv", index=False)

        def read(asked):
            options = InputOptions(directed=True, edge_features=asked)
            return read_dataset(path, options=options, need_labels=False)

        works = {
            "the graph alone": lambda: read(None),
            "with edge features": lambda: read(True),
            "pandas' groupby": lambda: by_pandas(path),
        }
        seconds = {title: f"{best_time(work, 2)[0]:.1f}" for title, work in works.items()}
    return {"seconds to read": f"{ROWS:,} payments"} | seconds


def main(arguments):
    show([accuracy(share) for share in SHARES])
    show([reading()])
