"""A user's program, written against wilnet 0.2.0. It must run unchanged: never edit it."""

import contextlib
import copy
import io
import json
import pickle
import tempfile
import warnings
from pathlib import Path

import networkx
import numpy as np
import pandas as pd

import wilnet
from wilnet.cli import main
from wilnet.errors import count_of, quote_some, suggest
from wilnet.graph import Graph, from_edges, from_matrix
from wilnet.known import Known, Memberships
from wilnet.methods import DIRECTION_METHODS, FEATURE_METHODS, Fit, HeldOut, builtin_names, load
from wilnet.options import OPTION_NAMES, InputOptions, split_options

EDGES, KNOWN, FEATURES, MEMBERS = (
    f"resources/example/{name}"
    for name in ("edges.csv", "known.csv", "features.csv", "members.txt")
)


def vote(graph, known, *, objective=None, coverage=None):
    assert (objective, coverage, graph.features.shape[0]) == ("mine", "mine too", 150)
    scores = graph.arcs @ known.indicator + graph.adjacency @ known.indicator + known.shares
    held_out = HeldOut(known.nodes, scores[known.nodes] / scores[known.nodes].sum(1)[:, None])
    return Fit(scores, {"mine": True}, True, lambda everyone: held_out)


def command(*arguments):
    output = io.TextIOWrapper(io.BytesIO())
    with contextlib.redirect_stdout(output), warnings.catch_warnings(action="ignore"):
        assert main([str(argument) for argument in arguments]) == 0
    return output.buffer.getvalue().decode()


result = wilnet.predict(EDGES, KNOWN, features=FEATURES, directed=True, coverage=0.8, seed=1)
estimate, low, high = result.expected_accuracy
assert low == result.expected_accuracy.low <= estimate <= high
assert result.sets.shape == result.probabilities.shape == (150, 3)
assert result.doubt.is_monotonic_decreasing
assert list(result.to_frame(doubt=True))[-2:] == ["set", "doubt"]
assert {"chosen", "recipes", "weights"} <= set(result.params)
for other in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
    assert other.expected_accuracy == result.expected_accuracy
balanced = wilnet.predict(EDGES, KNOWN, "wil", objective="balanced")
assert balanced.confidence.between(0, 1).all()
own = {"objective": "mine", "coverage": "mine too"}
assert wilnet.predict(EDGES, KNOWN, vote, features=FEATURES, directed=True, **own).expected_accuracy

club = networkx.karate_club_graph()
several = wilnet.predict(club, {0: ["a"], 1: ["a", "b"], 32: ["b"], 33: ["b"]}, multilabel=True)
assert (several.labels[1], several.doubt, several.expected_accuracy) == (["a", "b"], None, None)
assert 0 <= several.params["held_out_micro_f1"] <= 1
ranked = wilnet.rank(club, {"teacher": [0, 1, 2], "officer": [32, 33]}, seed=2)
assert list(ranked) == ["score", "rank", "closest", "list"]
facts = ranked.attrs["lists"]["teacher"]
assert (facts["members"], facts["absent"], facts["ranked"]) == (3, [], 31)
assert all({"median_rank", "roc_auc"} <= set(facts[key]) for key in ("left_out", "by_degree"))
table = wilnet.compare(club, methods=["wil", "link"], label_column="club", objective="balanced")
assert {"roc_auc", "average_precision"} < set(table)

sample = wilnet.pdcbm(400, mean_degree=12, out_in_ratio=0.1)
graph, known = Graph(sample.adjacency), Known(400, 2, np.arange(40), sample.shown[:40])
assert {*FEATURE_METHODS, *DIRECTION_METHODS, "spectral"} <= set(builtin_names())
for name in ("auto", "link", "ridge", "roles", "spectral", "trees"):
    fit = load(name)(graph, known, seed=0)
    assert fit.scores.shape == (400, 2)
    assert sorted(fit.held_out(True).nodes) == list(range(40))
arcs = from_edges(3, np.array([0, 1]), np.array([1, 2]), directed=True)[0].arcs
assert from_matrix(arcs, directed=True)[0].subgraph(np.array([0, 1])).arcs.nnz == 1
assert Memberships(3, np.array([0, 1]), np.eye(2)).without(np.array([0])).counts.tolist() == [0, 1]
assert OPTION_NAMES[15:19] == ("comments", "multilabel", "directed", "features")
assert OPTION_NAMES[19:22] == ("feature_columns", "feature_id_column", "feature_part")
assert split_options({"directed": True, "rho": 1}) == (InputOptions(directed=True), {"rho": 1})
assert (count_of(2, "edge"), quote_some("a"), suggest("x", [])) == ("2 edges", "'a'", "")

with tempfile.TemporaryDirectory() as folder:
    for ending in ("csv.gz", "tsv", "xlsx", "parquet", "json", "graphml", "gexf"):
        wilnet.save(result, Path(folder, f"out.{ending}"), verbatim=True, doubt=True)
    assert len(pd.read_parquet(Path(folder, "out.parquet"))) == 150
described = "--features", FEATURES, "--feature-id-column", "id", "--directed", "--no-comments"
assert json.loads(command("inspect", EDGES, "-l", KNOWN, *described, "--json"))["directed"]
aims = "--objective", "balanced", "--coverage", 0.8, "--doubt", "--folds", 3, "-m", "wil"
assert command("predict", EDGES, "-l", KNOWN, *aims).partition("\n")[0].endswith("set,doubt")
for members in ([MEMBERS], ["--members", MEMBERS], ["-l", MEMBERS, "--unknown", "NA"]):
    assert command("rank", EDGES, *members, "--verbatim", "--seed", 1).count("\n") == 145
