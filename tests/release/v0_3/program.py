"""A user's program, written against wilnet 0.3.0. It must run unchanged: never edit it."""

import contextlib
import copy
import gzip
import inspect
import io
import json
import pickle
import tempfile
import warnings
from pathlib import Path

import networkx
import numpy as np
import pandas as pd
from scipy import sparse

import wilnet
from wilnet import Estimation, Explanation, Fit, Graph, Known, Result
from wilnet.cli import main
from wilnet.errors import WilnetError, WilnetWarning, recorded_warnings, warn
from wilnet.graph import HUGE_NODE_COUNT, Cleaning, both_ways, from_edges, from_matrix
from wilnet.known import Values
from wilnet.methods import (
    DEFAULT_METHOD,
    EXPLAINED_METHODS,
    KIND_METHODS,
    SHARES,
    Evidence,
    arguments_for,
    builtin_names,
    declares,
    is_builtin,
    load,
    locate,
    uses_kinds,
)
from wilnet.methods.wil import wil
from wilnet.options import COLUMN_TYPES, FORMATS, OPTION_NAMES, TEXT_MODEL, InputOptions, as_list

EDGES, TYPED, KNOWN, FEATURES, CITATIONS, AUTHORS, FIELDS = (
    f"resources/example/{name}.csv"
    for name in (
        *("edges", "typed_edges", "known", "features", "citations"),
        *("authors", "author_fields"),
    )
)
MEMBERS, NEW = "resources/example/members.txt", "resources/example/new.txt"
CLASSES = ["biology", "economics", "physics"]


def command(*arguments):
    output = io.TextIOWrapper(io.BytesIO())
    with contextlib.redirect_stdout(output), warnings.catch_warnings(action="ignore"):
        assert main([str(argument) for argument in arguments]) == 0
    output.flush()
    return output.buffer.getvalue().decode()


def table_of(*arguments):
    return pd.read_csv(io.StringIO(command(*arguments)))


def refused(function, *arguments, **options):
    try:
        function(*arguments, **options)
    except WilnetError as error:
        return isinstance(error, ValueError)
    return False


# Reasons and novelty.
result = wilnet.predict(EDGES, KNOWN, features=FEATURES, seed=1)
predicted = result.status.index[result.status == "predicted"]
assert isinstance(result, Result) and len(predicted) == 132 and len(repr(result)) < 2000
why = result.explain("paper-040")
assert isinstance(why, Explanation) and "paper-040" in str(why) and why.lines
assert why.evidence.index[0] == SHARES == "class shares" and sorted(why.evidence) == CLASSES
odds = np.exp(why.evidence.sum())
assert np.allclose(odds / odds.sum(), result.probabilities.loc["paper-040", odds.index], atol=1e-3)
assert why.known_nodes and (result.status[why.known_nodes] == "known").all()
assert all(isinstance(name, str) for name in why.features)
assert result.explain("paper-001").evidence.empty and refused(result.explain, "no such paper")
assert set(result.reasons.index) == set(result.novelty.index) == set(predicted)
assert result.novelty.between(0, 1).all() and result.chosen.all()
extras = {"doubt": True, "novelty": True, "reasons": True}
assert list(result.to_frame(**extras))[-3:] == list(extras)
assert list(result.to_frame())[:4] == ["node", "label", "status", "confidence"]
for other in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
    assert np.allclose(other.explain("paper-040").evidence, why.evidence)
plain = wilnet.predict(EDGES, KNOWN, "wil", rho=0.2)
assert plain.reasons is None and refused(plain.explain, "paper-040")

# Only some nodes: no label changes.
new = Path(NEW).read_text().split()
for only in (NEW, new):
    narrowed = wilnet.predict(EDGES, KNOWN, "wil", rho=0.2, only=only)
    assert narrowed.labels.equals(plain.labels)
    assert set(narrowed.chosen.index[narrowed.chosen]) == set(new)
members = Path(MEMBERS).read_text().split()
ranked = wilnet.rank(EDGES, members, only=new)
assert set(ranked.index) == set(new) - set(members) and ranked["rank"].iloc[0] == 1
(facts,) = ranked.attrs["lists"].values()
assert facts["left_out"]["low"] <= facts["left_out"]["roc_auc"] <= facts["left_out"]["high"]

# Numbers.
found = wilnet.estimate(EDGES, CITATIONS, features=FEATURES, coverage=0.8, seed=1)
given = pd.read_csv(CITATIONS, index_col="id")["citations"]
assert isinstance(found, Estimation) and found.coverage == 0.8 and found.notes and found.params
assert (found.values[given.index] == given).all() and (found.status[given.index] == "known").all()
assert list(found.intervals) == ["low", "high"] and found.intervals.eval("low <= high").all()
error, low, high = found.expected_error
assert low <= error <= high and 0 < found.r2 <= 1
assert found.doubt.is_monotonic_decreasing and set(found.doubt.index) == set(given.index)
node = found.reasons.index[0]
assert np.isclose(found.explain(node).evidence.to_numpy().sum(), found.values[node], rtol=1e-3)
assert found.novelty.between(0, 1).all() and found.chosen.all()
assert list(found.to_frame(**extras)) == ["node", "value", "status", "low", "high", *extras]
assert pickle.loads(pickle.dumps(found)).expected_error == found.expected_error
path = networkx.path_graph(100)
heights = {node: 2.0 * node - 50 for node in range(0, 100, 5)}
by_dict = wilnet.estimate(path, heights).values
assert abs(by_dict[52] - 54) < 10 and by_dict[0] == -50
networkx.set_node_attributes(path, heights, "height")
assert wilnet.estimate(path, value_column="height").values.equals(by_dict)
assert wilnet.estimate(path, pd.Series(heights)).values.equals(by_dict)

# Kinds and signs, as a method of one's own sees them.
seen = []


def look(graph, known, *, steps=1, seed=None):
    seen.append(graph)
    return Fit(graph.positive.adjacency @ known.indicator + known.shares, {"steps": steps})


typed = wilnet.predict(TYPED, KNOWN, look, edge_type_column="kind", directed=True, steps=2)
assert typed.params["steps"] == 2 and list(seen[-1].kinds) == ["cites", "disputes"]
assert sum(each.nnz for each in seen[-1].kinds.values()) >= seen[-1].arcs.nnz
assert not seen[-1].is_signed and not seen[-1].is_huge and seen[-1].node_count < HUGE_NODE_COUNT
signs = pd.read_csv(TYPED)
signs["weight"] = signs.pop("kind").map({"cites": 1.0, "disputes": -1.0})
assert refused(wilnet.predict, signs, KNOWN, look)
wilnet.predict(signs, KNOWN, look, signed=True)
signed = seen[-1]
assert signed.is_signed and signed.adjacency.min() == 0 and signed.arcs is None
assert min(each.min() for each in signed.kinds.values()) < 0
assert signed.adjacency.nnz == signed.kinds["positive"].nnz and signed.kinds["negative"].nnz
assert list(signed.subgraph(np.arange(100)).kinds) == list(signed.kinds)
truth = pd.read_csv("resources/example/all_labels.csv", index_col="id")["field"]
for graph, options in ((TYPED, {"edge_type_column": "kind"}), (signs, {"signed": True})):
    assert (wilnet.predict(graph, KNOWN, **options).labels[truth.index] == truth).mean() > 0.7
compared = wilnet.compare(TYPED, KNOWN, ["link", "bp"], folds=3, edge_type_column="kind")
assert set(compared["method"]) == {"link", "bp", "commonest class"}
assert compared.eval("low <= accuracy <= high").iloc[:2].all()

# Two modes: author 1 is not paper 1, and only the labelled side is listed.
authors = wilnet.predict(AUTHORS, FIELDS, two_mode=True)
listed = pd.concat(pd.read_csv(file, dtype=str)["author"] for file in (AUTHORS, FIELDS))
assert sorted(authors.labels.index) == sorted(set(listed))
assert authors.labels["1"] == "physics"
incidence = sparse.csr_array(np.kron(np.eye(2), np.ones((5, 3))))
rows = wilnet.predict(
    incidence, pd.Series({0: "a", 9: "b"}).rename_axis("row"), "lgc", two_mode=True
)
assert rows.labels.sort_index().tolist() == [*"aaaaabbbbb"]

# Features as they come, with the options that overrule their reading.
ring = networkx.cycle_graph(40)
cells = pd.DataFrame(
    {
        "id": range(40),
        "price": [f"${1000 + 7 * n:,}.50" for n in range(40)],
        "day": [f"0{1 + n % 9}/0{1 + n % 7}/2021" for n in range(40)],
        "age": [-999 if n == 3 else 50.5 + n for n in range(40)],
        "code": [n % 4 for n in range(40)],
        "vector": [f"[{n / 8}, {-n / 4}]" for n in range(40)],
        "secret": [1e6 + n % 11 for n in range(40)],
    }
)
reading = {"feature_missing": [-999], "drop_features": ["secret"], "date_order": "dmy"}
sides = {n: "ab"[n % 5 % 2] for n in range(0, 40, 3)}
wilnet.predict(ring, sides, look, features=cells, feature_types={"code": "category"}, **reading)
assert seen[-1].features.shape == (40, 10) and abs(seen[-1].features).max() < 1e5
assert refused(wilnet.predict, ring, sides, look, features=cells[["day"]])
tags = pd.DataFrame({"id": [0, 1, 20, 21], "tags": ["a+b", "a", "b+c", "c"]})
several = wilnet.predict(ring, tags, multilabel=True, label_separator="+")
assert several.labels[0] == ["a", "b"] and list(several.probabilities) == ["a", "b", "c"]

# The modules that a method of one's own may use.
ends = np.array([0, 1, 1, 2]), np.array([1, 0, 2, 2])
small, cleaning = from_edges(3, *ends, np.array([1.0, 3.0, 2.0, 1.0]), directed=True)
assert isinstance(cleaning, Cleaning) and cleaning.self_loops == 1
assert (both_ways(small.arcs) != small.adjacency).nnz == 0 and small.degrees.tolist() == [3, 5, 2]
padded = from_matrix(small.adjacency)[0].padded(4)
assert padded.reachable_from(np.array([0])).tolist() == [True, True, True, False]
assert padded.largest_component().tolist() == [0, 1, 2] and padded.safe_degrees.min() > 0
assert Graph(small.adjacency, kinds={"foe": -small.adjacency}).is_signed
numbers = Values(3, np.array([0, 2]), np.array([1.5, -2.0]))
assert numbers.without(np.array([0])).values.tolist() == [-2.0] and len(numbers.rows) == 2
sample = wilnet.pdcbm(300, (0.5, 0.5), mean_degree=12, out_in_ratio=0.1, seed=3)
known = Known.from_vector(np.where(np.arange(300) < 40, sample.shown, -1), 2)
assert sorted(np.concatenate(list(known.folds(0, 4)))) == list(range(40))
assert known.rows.shape == (40, 2) and known.indicator.sum() == known.counts.sum() == 40
PARAMETERS = {
    **dict.fromkeys(("auto", "link", "ridge", "roles", "spectral", "trees"), "seed"),
    "bp": "max_sweeps",
    "camlp": "beta sweeps max_iterations",
    "hmn": "sweeps max_iterations",
    "lgc": "alpha sweeps max_iterations",
    "mad": "mu1 mu2 mu3 sweeps max_iterations",
    "parw": "absorption sweeps max_iterations",
    "poisson": "max_iterations",
    "wil": "alpha rho terms max_iterations seed",
}
for name, parameters in PARAMETERS.items():
    assert name in builtin_names() and is_builtin(load(name))
    assert set(parameters.split()) <= set(inspect.signature(load(name)).parameters)
assert load("wil") is wil and locate("wil") == ("wilnet.methods.wil", "wil")
assert DEFAULT_METHOD == "auto" and {"auto", "bp", "link"} <= set(KIND_METHODS)
assert uses_kinds(load("bp")) and not uses_kinds(wil) and "spectral" in EXPLAINED_METHODS
assert declares(look, "steps") and arguments_for(look, {"steps": 3}, 7) == {"steps": 3, "seed": 7}
evidence = load("link")(Graph(sample.adjacency), known, seed=0).evidence()
assert isinstance(evidence, Evidence) and next(iter(evidence.terms)) == SHARES
assert OPTION_NAMES[22:33] == (
    *("feature_types", "drop_features", "feature_missing", "date_order", "label_separator"),
    *("one_list", "only", "edge_type_column", "signed", "two_mode", "text_model"),
)
assert InputOptions(signed=True).two_mode is False and isinstance(TEXT_MODEL, str)
assert {"h5ad", "xls", "ods", "feather"} <= set(FORMATS) and "vector" in COLUMN_TYPES
assert (as_list(None), as_list("ab"), as_list(("a", "b"))) == ([], ["ab"], ["a", "b"])
with warnings.catch_warnings(record=True, action="always") as caught, recorded_warnings() as noted:
    warn("Mind this.")
assert [each.category for each in caught] == [WilnetWarning] and len(noted) == 1

# Every kind of result can be saved, and the commands write the same tables.
with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    for number, each in enumerate((result, found, ranked, compared)):
        for ending in ("csv", "tsv.gz", "xlsx", "parquet", "feather", "json", "txt"):
            wilnet.save(each, folder / f"{number}.{ending}")
        table = pd.read_csv(folder / f"{number}.csv")
        assert table.equals(pd.read_csv(folder / f"{number}.txt"))
        assert list(pd.read_feather(folder / f"{number}.feather")) == list(table)
        assert b"\t" in gzip.decompress((folder / f"{number}.tsv.gz").read_bytes())
    for each in (result, found, ranked):
        wilnet.save(each, folder / "report.html")
        assert "<html" in (folder / "report.html").read_text(encoding="utf-8")
    wilnet.save(found, str(folder / "extras.csv"), verbatim=True, **extras)
    assert list(pd.read_csv(folder / "extras.csv"))[-3:] == list(extras)
    wilnet.save(typed, folder / "typed.graphml")
    wilnet.save(found, folder / "found.gexf")
    assert len(networkx.read_graphml(folder / "typed.graphml")) == 150
    assert len(networkx.read_gexf(folder / "found.gexf")) == 150

    pictures = "--report", folder / "page.html", "--plot", folder / "plot.png"
    command("estimate", EDGES, "--values", CITATIONS, "-o", folder / "values.csv", *pictures)
    assert (folder / "plot.png").read_bytes()[1:4] == b"PNG" and (folder / "page.html").exists()
    assert list(pd.read_csv(folder / "values.csv")) == ["node", "value", "status", "low", "high"]
    signs.to_csv(folder / "signs.csv", index=False)
    assert len(table_of("compare", folder / "signs.csv", "-l", KNOWN, "--signed", "-m", "bp")) >= 2

flags = "--edge-type-column", "kind", "--only", NEW, "--novelty", "--reasons", "--no-validation"
table = table_of("predict", TYPED, "--labels", KNOWN, "-m", "link", *flags)
assert len(table) == 150 and list(table)[-2:] == ["novelty", "reasons"]
table = table_of("predict", AUTHORS, "--labels", FIELDS, "--two-mode", "-m", "lgc")
assert len(table) == len(authors.labels)
table = table_of("rank", EDGES, "--members", MEMBERS, "--only", NEW, "--features", FEATURES)
assert list(table) == ["node", "score", "rank", "closest"] and len(table) == len(ranked)
flags = "--features", FEATURES, "--feature-types", "authors=category", "--drop-features", "journal"
flags += "--values", CITATIONS, "--value-column", "citations", "--feature-missing", 0
assert json.loads(command("inspect", EDGES, *flags, "--json"))["nodes"] == 150
