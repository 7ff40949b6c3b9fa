"""`estimate` beside simple rivals on real networks: R², and how well it knows its own error."""

import warnings
from itertools import product

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.ensemble import ExtraTreesRegressor
from sklearn.linear_model import RidgeCV
from sklearn.metrics import r2_score
from sklearn.preprocessing import scale

import wilnet
from tests.benchmarks.common import process_per_core, show
from tests.numeric_fields import KINDS
from tests.real_data import find_data
from wilnet.representations.edges import pagerank
from wilnet.solvers.diffusion import Walk
from wilnet.solvers.linear import conjugate_gradient

SPLITS = range(3)
COUNTY = "derived/county_edges.csv", "derived/county_nodes.csv", "id"
ANAHEIM = "derived/anaheim_edges.csv", "derived/anaheim_nodes.csv", "id"
TWITCH = "DE_edges.csv", "DE_target.csv", "new_id"
# The constants were chosen on the first four.
TASKS = {
    "election": COUNTY,
    "income": COUNTY,
    "flow": ANAHEIM,
    "views": TWITCH,
    "education": COUNTY,
    "unemployment": COUNTY,
    "migration": COUNTY,
    "days": TWITCH,
}
DRAWS = {"60%": 0.6, "10%": 0.1, "20 values": 20, "10%, hubs": 0.1, "10%, a region": 0.1}


def load(target):
    edges, nodes, ids = TASKS[target]
    nodes = pd.read_csv(find_data(nodes)).drop_duplicates(ids).set_index(ids).sort_index()
    nodes = nodes.drop(columns="id", errors="ignore").astype(float)
    ends = pd.read_csv(find_data(edges)).iloc[:, :2].to_numpy().T
    matrix = sparse.csr_array((np.ones(ends.shape[1]), tuple(ends)), (len(nodes),) * 2)
    return ((matrix + matrix.T) > 0).astype(float), nodes.drop(columns=target), nodes[target]


def draw(matrix, truth, how, seed):
    generator, count = np.random.default_rng(seed), matrix.shape[0]
    weights = np.ones(count)
    if "hubs" in how:
        weights = matrix.sum(axis=1) ** 1.5
    elif "region" in how:
        start = np.zeros((count, 1), np.float32)
        start[generator.integers(count)] = 1
        near = pagerank(wilnet.Graph(matrix), start, Walk(0.9, 60))[:, 0]
        weights = np.isin(np.arange(count), np.argsort(-near)[: count // 4]) * 1.0
    weights *= truth.notna().to_numpy()
    size = DRAWS[how] if DRAWS[how] > 1 else round(DRAWS[how] * count)
    return np.sort(generator.choice(count, size, replace=False, p=weights / weights.sum()))


def spread(matrix, nodes, values, discount):
    diagonal, sources = np.maximum(matrix.sum(axis=1), 1), np.zeros((matrix.shape[0], 1))
    sources[nodes, 0] = 1000 * diagonal[nodes] * values
    diagonal[nodes] *= 1001
    return conjugate_gradient(discount * matrix, diagonal, sources, row_by_row=False)[:, 0]


def rivals(matrix, features, nodes, values):
    """Propagation, ridge and trees, and the last two with their residuals propagated."""
    degrees, features = matrix.sum(axis=1), features.fillna(features.median())
    columns = [scale(np.column_stack([np.arcsinh(scale(features)), np.log1p(degrees)]))]
    for _ in range(2):
        columns.append(matrix @ columns[-1] / np.maximum(degrees, 1)[:, None])
    inputs = np.hstack(columns)
    ridge = RidgeCV(np.logspace(-2, 4, 13)).fit(inputs[nodes], values).predict(inputs)
    forest = ExtraTreesRegressor(100, bootstrap=True, oob_score=True, max_features=0.5)
    trees = forest.set_params(random_state=0).fit(inputs[nodes], values).predict(inputs)
    trees[nodes] = forest.oob_prediction_
    learners = {"mean": np.full(len(inputs), values.mean()), "ridge": ridge, "trees": trees}
    found = dict(learners)
    for name, own in learners.items():
        for discount in (0.8, 0.99):
            found[f"{name} + {discount}"] = own + spread(
                matrix, nodes, values - own[nodes], discount
            )
    return found


def judge(found, truth):
    hidden = (found.status == "predicted") & truth.notna()
    error = (found.values - truth)[hidden].abs().mean()
    _, low, high = found.expected_error or [np.nan] * 3
    has_tail = found.uncertainty.has_long_tail
    return {
        "covers": truth.between(*found.intervals.to_numpy().T)[hidden].mean(),
        "error's interval holds": np.nan if np.isnan(low) else float(low <= error <= high),
        "or a tail is warned of": float(not (low > error or error > high) or has_tail),
        "withheld": float(np.isnan(low)),
        "stated R²": found.r2,
    }


def measure(target, how, seed, with_rivals=True):
    matrix, features, truth = load(target)
    nodes = draw(matrix, truth, how, seed)
    found = wilnet.estimate(matrix, truth[nodes], features=features)
    hidden = ((found.status == "predicted") & truth.notna()).to_numpy()
    row = judge(found, truth)
    estimates = {"estimate": found.values.to_numpy()}
    if with_rivals and "," not in how:
        estimates |= rivals(matrix, features, nodes, truth[nodes].to_numpy())
        if target == "views":  # as anyone would try
            logs = rivals(matrix, features, nodes, np.log1p(truth[nodes].to_numpy()))
            estimates |= {f"log {name}": np.expm1(each) for name, each in logs.items()}
    for name, each in estimates.items():
        row[name] = r2_score(truth[hidden], each[hidden])
        if target == "views":
            row[f"of logs: {name}"] = r2_score(*np.log1p([truth[hidden], each[hidden].clip(0)]))
    return row


def run(target, with_rivals=True):
    warnings.simplefilter("ignore", wilnet.WilnetWarning)
    rows = []
    for how in DRAWS:
        runs = pd.DataFrame([measure(target, how, seed, with_rivals) for seed in SPLITS]).mean()
        own, runs = runs.iloc[:5], runs.iloc[5:]
        for of_logs in dict.fromkeys(runs.index.str.startswith("of logs")):
            scores = runs[runs.index.str.startswith("of logs") == of_logs]
            row = {"task": target + ", of logs" * int(of_logs), "known": how, "R²": scores.iloc[0]}
            rows.append(row | {"best rival": scores.iloc[1:].max()} | dict(own))
    return rows


def simulated(kind):
    rows = []
    for count, seed in product((20, 200), range(15)):
        matrix, truth = KINDS[kind](seed)
        nodes = np.random.default_rng(seed + 1000).choice(truth.size, count, replace=False)
        found = wilnet.estimate(matrix, pd.Series(truth[nodes], nodes))
        row = {"simulated": kind, "known": count} | judge(found, pd.Series(truth))
        rows.append(row | {"said to beat guessing": float(found.uncertainty.beats_baseline)})
    return pd.DataFrame(rows).groupby(["simulated", "known"]).mean().reset_index()


def main(arguments):
    with process_per_core() as pool:
        show(pd.concat(pool.map(simulated, KINDS)).round(3).to_dict("records"))
        table = pd.DataFrame([row for rows in pool.map(run, TASKS) for row in rows])
    show(table.round(3).to_dict("records"))
    means = table[~table["task"].str.contains("logs")].drop(columns="task")
    show(means.groupby("known", sort=False).mean().round(3).reset_index().to_dict("records"))
