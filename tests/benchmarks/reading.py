"""Loading a five-million-edge CSV as a clean graph, beside pyarrow parsing and numbering it."""

import csv
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow
import pyarrow.csv

from tests.benchmarks.common import best_time, show
from wilnet.readers import read_dataset


def main(arguments):
    generator = np.random.default_rng(0)
    numbers = pd.DataFrame(
        generator.integers(1_000_000, size=(5_000_000, 2)), columns=["source", "target"]
    )
    weighted = numbers.assign(weight=generator.uniform(0.1, 9, len(numbers)).round(3))
    texts = "user" + numbers.astype(str)
    tables = {
        "whole-number ids": (numbers, csv.QUOTE_MINIMAL),
        "whole-number ids, quoted": (numbers, csv.QUOTE_ALL),
        "with weights": (weighted, csv.QUOTE_MINIMAL),
        "text ids": (texts, csv.QUOTE_MINIMAL),
        "text ids, quoted": (texts, csv.QUOTE_ALL),
    }
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        for name, (table, quoting) in tables.items():
            table.to_csv(path, index=False, quoting=quoting)
            theirs, _ = best_time(lambda: parse_and_number(path))
            ours, _ = best_time(lambda: read_dataset(path, need_labels=False).graph.edge_count)
            times = {"pyarrow": f"{theirs:.2f} s", "wilnet": f"{ours:.2f} s"}
            rows.append({"": name, **times, "ratio": f"{ours / theirs:.1f}"})
    show(rows)


def parse_and_number(path):
    table = pyarrow.csv.read_csv(path)
    return len(pyarrow.chunked_array(table[0].chunks + table[1].chunks).dictionary_encode())
