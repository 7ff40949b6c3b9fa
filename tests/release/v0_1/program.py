"""A user's program, written against wilnet 0.1.0. It must run unchanged: never edit it."""

import contextlib
import csv
import io
import json

import networkx
import numpy as np
import pandas as pd

import wilnet
from wilnet.cli import main
from wilnet.errors import ConvergenceWarning, WilnetError, WilnetWarning
from wilnet.graph import Array, Cleaning, Graph, from_edges, from_matrix
from wilnet.known import Known
from wilnet.methods import DEFAULT_METHOD, Fit, builtin_names, load
from wilnet.methods.auto import auto
from wilnet.methods.bp import bp
from wilnet.methods.oracle import oracle
from wilnet.methods.wil import DEFAULT_ALPHA, wil
from wilnet.options import FORMATS, OPTION_NAMES, InputOptions

FILES = "resources/example/edges.csv", "resources/example/known.csv"
METHODS = ["auto", "bp", "camlp", "hmn", "lgc", "mad", "parw", "poisson", "wil"]


def vote(graph: Graph, known: Known, *, steps=2, seed=None, features=None, directed=None) -> Array:
    assert (seed, features, directed) == (3, "mine", "mine too")
    votes = known.indicator
    for _ in range(steps):
        votes = votes + graph.adjacency @ votes
    return wilnet.Fit(votes, {"steps": steps})


def command(*arguments):
    output = io.TextIOWrapper(io.BytesIO())
    with contextlib.redirect_stdout(output):
        assert main([str(argument) for argument in arguments]) == 0
    return output.buffer.getvalue().decode()


club, leaders = networkx.karate_club_graph(), {0: "Mr. Hi", 33: "Officer"}
assert DEFAULT_METHOD == "auto"
assert set(METHODS) <= set(builtin_names())
for name in METHODS:
    result = wilnet.predict(club, leaders, name, seed=1, unweighted=True)
    assert result.labels[[1, 32]].tolist() == ["Mr. Hi", "Officer"], name
    assert result.probabilities.shape == (34, 2)
    assert list(result.to_frame())[:4] == ["node", "label", "status", "confidence"]
copy = wilnet.Result(
    result.labels, result.probabilities, result.status, result.params, result.notes
)
assert copy.confidence.equals(result.confidence)
own = wilnet.predict(club, leaders, vote, seed=3, steps=1, features="mine", directed="mine too")
assert own.params == {"steps": 1}
assert wilnet.predict(*FILES, method="wil", rho=0.2).params == {"alpha": DEFAULT_ALPHA, "rho": 0.2}
assert wilnet.predict(*FILES, "lgc", sweeps=30, label_column="field", unknown=["NA"]).notes
blend = wilnet.predict(club, leaders).params
assert blend["chosen"] == "blend"
assert isinstance(blend["recipes"], dict)
assert isinstance(blend["weights"], dict)
table = wilnet.compare(*FILES, ["wil", "hmn"], folds=3, seed=1)
assert {"method", "accuracy", "low", "high", "balanced_accuracy", "tested", "seconds"} < set(table)
assert table["method"].tolist()[-1] == "commonest class"

sample = wilnet.pdcbm(600, (0.3, 0.7), mean_degree=9, out_in_ratio=0.1, seed=2)
graph, cleaning = from_matrix(sample.adjacency)
assert (cleaning, graph.edge_count) == (Cleaning(0, 0, 0, 0), sample.graph.edge_count)
known = Known(600, 2, np.arange(60), sample.shown[:60])
for fit in (
    auto(graph, known, seed=0),
    bp(graph, known, max_sweeps=50),
    wil(Graph(sample.adjacency), known, alpha="cv"),
    load("poisson")(graph, known.without(next(known.folds(0)))),
    oracle(graph, known, truth=sample.truth),
):
    assert isinstance(fit, Fit)
    assert np.mean(fit.scores.argmax(axis=1) == sample.classes) > 0.8
path, cleaning = from_edges(3, np.array([0, 1, 1]), np.array([1, 2, 2]), np.array([1.0, 2, 3]))
assert (path.degrees.tolist(), cleaning.repeats) == ([1, 6, 5], 1)

assert InputOptions("id", "field", ["NA"]).unknown == ["NA"]
assert OPTION_NAMES[12:15] == ("format", "part", "label_part")
assert {"table", "xlsx", "mtx"} < set(FORMATS)
assert issubclass(ConvergenceWarning, WilnetWarning)
try:
    wilnet.predict(pd.DataFrame({"source": [1], "target": [2]}), {1: "a"})
except WilnetError as error:
    assert isinstance(error, ValueError)
else:
    raise AssertionError("one class must be refused")

labelled = FILES[0], "--labels", FILES[1], "--id-column", "id", "--label-column", "field"
facts = json.loads(command("inspect", *labelled, "--json"))
assert [facts[key] for key in ("nodes", "classes", "labelled")] == [150, 3, 18]
options = "-m", "wil", "--param", "rho=0.2", "--no-validation", "--verbatim", "--seed", 1
assert len(list(csv.reader(io.StringIO(command("predict", *labelled, *options))))) == 151
assert "commonest class" in command("compare", *labelled, "-m", "wil", "--folds", 3)
