"""Whether the stated accuracy holds on later nodes, when `time_column` is given.

The constants were chosen on the same networks, with other seeds.
"""

import warnings

import numpy as np
import pandas as pd

import wilnet
from tests.benchmarks.common import process_per_core, show
from tests.drifting import DRIFTS, growing
from tests.real_data import find_data

SEEDS = range(110, 116)


def simulated(name, seed, task):
    """The labels are some or all of the nodes up to a time between 30% and 70% of the period."""
    generator = np.random.default_rng(seed)
    edges, table, classes, values = growing(seed, 1500, classes=2 + seed % 2, **DRIFTS[name])
    end = int(generator.uniform(0.3, 0.7) * len(table))
    known = generator.choice(end, min(end, (80, 250, 1000)[seed % 3]), replace=False)
    truth = pd.Series(classes if task == "classes" else values)
    return edges, truth, known, truth.index[end:], {"features": table, "feature_id_column": "id"}


def patents(name, seed, task):
    """A patent dates from its first edge, or from the first that it cites with, if it cites any."""
    generator = np.random.default_rng(seed)
    edges = pd.read_csv(find_data("patent.txt"), sep=" ", names=["source", "target", "time"])
    truth = pd.read_csv(find_data("patent_node2label.txt"), sep=" ", header=None, index_col=0)[1]
    ends = ["source", "target"][: 1 + seed % 2]
    times = pd.concat(edges.set_index(end)["time"] for end in ends).groupby(level=0).min()
    early = times.index[times <= times.quantile(generator.uniform(0.15, 0.7))]
    known = generator.choice(early, min(early.size, (100, 400, 2000)[seed % 3]), replace=False)
    table = times.rename_axis("id").reset_index(name="time")
    options = {"features": table, "feature_id_column": "id", "directed": True}
    return edges[["source", "target"]], truth, known, times.index.difference(early), options


def run(case):
    name, _, task = case
    warnings.simplefilter("ignore", wilnet.WilnetWarning)
    edges, truth, known, later, options = (patents if name == "patents" else simulated)(*case)
    options |= {"time_column": "time", "only": list(later)}
    if task == "classes":
        result = wilnet.predict(edges, truth[known], **options)
        return result, result.expected_accuracy, np.mean(result.labels[later] == truth[later])
    result = wilnet.estimate(edges, truth[known], **options)
    return result, result.expected_error, np.mean(np.abs(result.values[later] - truth[later]))


def outcome(case):
    _, stated, real = run(case)
    row = {"": f"{case[0]}, {case[2]}", "given": stated is not None}
    if stated is None:
        return row
    estimate, low, high = stated
    return row | {
        "holds": float(low <= real <= high),
        "too high by": estimate - real,
        "width": high - low,
    }


def main(arguments):
    cases = [(name, s, task) for task in ("classes", "numbers") for name in DRIFTS for s in SEEDS]
    cases += [("patents", seed, "classes") for seed in range(130, 172)]
    with process_per_core() as pool:
        table = pd.DataFrame(pool.map(outcome, cases))
    totals = table.assign(**{"": "all, " + table[""].str.split(", ").str[-1]})
    groups = pd.concat([table, totals]).groupby("", sort=False)
    show(groups.mean().round(3).assign(runs=groups.size()).reset_index().to_dict("records"))
