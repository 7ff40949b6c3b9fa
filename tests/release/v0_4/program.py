"""A user's program, written against wilnet 0.4.0. It must run unchanged: never edit it."""

import contextlib
import importlib.util
import inspect
import io
import json
import logging
import pickle
import tempfile
import warnings
from pathlib import Path

import networkx
import numpy as np
import pandas as pd
from sklearn.base import clone, is_classifier, is_regressor
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

import wilnet
from wilnet import (
    Comparison,
    NodeClassifier,
    NodeRegressor,
    Ranking,
    ReliabilityWarning,
    Suggestion,
    Summary,
    WilnetError,
    WilnetWarning,
)
from wilnet.cli import main
from wilnet.errors import warn
from wilnet.methods import is_adapted, load, parameter_names
from wilnet.options import OPTION_NAMES, InputOptions

EDGES, KNOWN, TRUTH, FEATURES, CITATIONS = (
    f"resources/example/{name}.csv"
    for name in ("edges", "known", "all_labels", "features", "citations")
)
MEMBERS = "resources/example/members.txt"
CLASSES = ["biology", "economics", "physics"]
truth = pd.read_csv(TRUTH, index_col="id")["field"]
citations = pd.read_csv(CITATIONS, index_col="id")["citations"]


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
    except WilnetError:
        return True
    return False


def is_interval(found):
    estimate, low, high = found
    return low <= estimate <= high and found.estimate == estimate


# Shares, shortlists, held-out predictions and scores.
result = wilnet.predict(EDGES, KNOWN, progress=False)
predicted = result.status.index[result.status == "predicted"]
shares = result.class_shares
assert list(shares) == ["share", "low", "high"] and sorted(shares.index) == CLASSES
assert shares.eval("low <= share <= high").all() and np.isclose(shares["share"].sum(), 1, atol=0.02)
shortlist = result.top("physics", count=20)
assert list(shortlist) == ["rank", "probability"] and shortlist["rank"].tolist() == [*range(1, 21)]
assert shortlist["probability"].is_monotonic_decreasing and set(shortlist.index) <= set(predicted)
assert is_interval(shortlist.attrs["expected_precision"])
assert 0 < shortlist.attrs["expected_recall"] <= 1 and refused(result.top, "chemistry")
curve = result.recall_curve("physics")
assert curve.index.name == "inspected" and {"recall", "precision"} <= set(curve)
held_out = result.held_out_probabilities
assert held_out.shape == (18, 3) and np.allclose(held_out.sum(axis=1), 1, atol=1e-4)
scores = result.score(TRUTH, id_column="id", label_column="field")
assert scores["nodes"] == 132 and scores["accuracy"] > scores["baseline_accuracy"]
assert np.isclose(scores["accuracy"], (result.labels[predicted] == truth[predicted]).mean())
assert np.isclose(result.score(truth)["accuracy"], scores["accuracy"])
assert not result.is_multilabel and np.isclose(sum(result.known_shares), 1)

# Summaries.
summary = result.summary()
assert isinstance(summary, Summary) and str(summary).startswith("Read 150 nodes")
assert {"reading", "method", "answer", "shares", "performance"} <= set(summary.sections)
assert {"expected_accuracy", "baseline_accuracy", "counts"} <= set(summary.figures)
assert summary.findings and summary.headline and all(isinstance(c, str) for c in summary.cautions)
assert pickle.loads(pickle.dumps(result)).class_shares.equals(shares)

# Numbers.
found = wilnet.estimate(EDGES, citations[:35], progress=False)
assert is_interval(found.mean) and is_interval(found.total)
assert np.isclose(found.total.estimate, 115 * found.mean.estimate, rtol=1e-3)
highest = found.top(count=8)
assert list(highest) == ["rank", "value", "low", "high"] and "expected_precision" in highest.attrs
assert len(highest) == 8 and highest["value"].is_monotonic_decreasing
assert "recall" in found.recall_curve(10)
errors = found.score(CITATIONS, value_column="citations")
expected = (found.values[citations.index] - citations)[35:].abs().mean()
assert errors["nodes"] == 15 and np.isclose(errors["mean_absolute_error"], expected, rtol=1e-3)
assert isinstance(found.summary(), Summary)

# Rankings and comparisons are tables with a summary.
ranking = wilnet.rank(EDGES, MEMBERS, progress=False)
assert isinstance(ranking, Ranking) and isinstance(ranking, pd.DataFrame)
assert len(ranking.head(3).reasons) == 3 and isinstance(ranking.summary(), Summary)
assert type(pickle.loads(pickle.dumps(ranking))) is pd.DataFrame
compared = wilnet.compare(EDGES, KNOWN, ["wil", "hmn", LogisticRegression()], folds=3)
assert isinstance(compared, Comparison) and isinstance(compared.summary(), Summary)
assert compared["difference"].iloc[0] == 0
assert compared.eval("difference_low <= difference <= difference_high").iloc[1:3].all()

# Which nodes to label, and the filled-in table beside the earlier labels.
chosen = wilnet.suggest(EDGES, KNOWN, count=12, random=4, seed=1)
assert isinstance(chosen, Suggestion) and isinstance(chosen.summary(), Summary)
assert chosen.columns[0] == "field" and chosen["field"].isna().all()
assert chosen["sampling"].value_counts().to_dict() == {"active": 8, "random": 4}
assert set(chosen.index) <= set(predicted)
chosen["field"] = truth[chosen.index]
assert (wilnet.predict(EDGES, [KNOWN, chosen], "wil").status == "known").sum() == 30
candidates = list(predicted[:9])
assert set(wilnet.suggest(EDGES, count=3, only=candidates).index) <= set(candidates)
assert len(wilnet.suggest(EDGES, values=CITATIONS, count=2)) == 2

# scikit-learn's classifiers as methods, and wilnet as an estimator.
pipeline = make_pipeline(StandardScaler(), SVC())
for method, params in (
    (pipeline, {"svc__C": 3}),
    (LogisticRegression, {"C": 10}),
    ("sklearn.linear_model:LogisticRegression", {}),
):
    assert wilnet.predict(EDGES, KNOWN, method, **params).score(truth)["accuracy"] > 0.6
assert pipeline[-1].C == 1 and is_adapted(load(pipeline)) and "rho" in parameter_names(load("wil"))
nodes = truth.index.to_numpy()
model = NodeClassifier(EDGES, method="wil", seed=1, rho=0.5)
assert is_classifier(model) and clone(model).get_params()["rho"] == 0.5
assert cross_val_score(model, nodes, truth, cv=2).min() > 0.7
search = GridSearchCV(model, {"rho": [0, 1]}, cv=2).fit(nodes, truth)
assert search.predict_proba(["paper-040"]).shape == (1, 3) and search.classes_.tolist() == CLASSES
club = NodeClassifier(networkx.karate_club_graph(), "wil").fit([0, 1, 33], [0, -1, 1])
assert pickle.loads(pickle.dumps(club)).predict([1, 32]).tolist() == [0, 1]
assert club.score([1, 2, 32], [0, -1, 1]) == 1 and isinstance(club.result_, wilnet.Result)
regressor = NodeRegressor(networkx.path_graph(100), coverage=0.8)
regressor.fit(range(0, 100, 5), range(0, 200, 10))
assert is_regressor(regressor) and abs(regressor.predict([52])[0] - 104) < 10
assert regressor.result_.coverage == 0.8 and regressor.score([12, 52, 88], [24, 104, 176]) > 0.9

# Edges' features, nodes' times, and ids, as a method of one's own sees them.
seen = []


def look(graph, known):
    seen.append(graph)
    return graph.adjacency @ known.indicator + known.shares


payments = pd.DataFrame({"source": range(40), "target": [*range(1, 40), 0]})
payments["amount"] = 10.5 + np.arange(40) % 7
sides = {node: "ab"[node // 2 % 2] for node in range(20)}
for wanted in (True, "amount", ["amount"]):
    wilnet.predict(payments, sides, look, edge_features=wanted)
    assert seen[-1].features.shape[0] == 40 and seen[-1].features.shape[1] > 1
assert seen[-1].times is None
opened = pd.DataFrame({"id": range(40), "opened": pd.date_range("2021-01-01", periods=40)})
wilnet.predict(payments, sides, look, features=opened, time_column="opened")
assert (np.diff(seen[-1].times) > 0).all()
assert {"missing_ids", "id_type", "time_column", "edge_features"} <= set(OPTION_NAMES)
assert InputOptions(time_column="opened").edge_features is None
assert "progress" in inspect.signature(wilnet.save).parameters

# Warnings and progress.
assert issubclass(ReliabilityWarning, WilnetWarning)
with warnings.catch_warnings(record=True, action="always") as caught:
    warn("Mind this.", category=ReliabilityWarning)
assert [each.category for each in caught] == [ReliabilityWarning]
logger, handler = logging.getLogger("wilnet"), logging.StreamHandler(stages := io.StringIO())
level = logger.level
logger.addHandler(handler)
logger.setLevel(logging.INFO)
wilnet.predict(EDGES, KNOWN, "hmn", progress=False)
logger.removeHandler(handler)
logger.setLevel(level)
assert stages.getvalue()

with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    gaps = folder / "gaps.csv"
    gaps.write_text("source,target\n1,2\n2,3\n3,4\n4,NULL\n")
    ends = {"1": "a", "4": "b"}
    assert list(wilnet.predict(gaps, ends, "hmn").labels.index) == ["1", "2", "3", "4"]
    assert "NULL" in wilnet.predict(gaps, ends, "hmn", missing_ids=[""]).labels.index
    numbered = wilnet.predict(gaps, {1: "a", 4: "b"}, "hmn", id_type=int)
    assert numbered.labels.to_dict() == {1: "a", 2: "a", 3: "b", 4: "b"}

    # Saving.
    wilnet.save(result, folder / "report.html", title="Fields of papers", top={"biology": 5})
    assert "Fields of papers" in (folder / "report.html").read_text(encoding="utf-8")
    wilnet.save(found, folder / "values.csv", top=3, progress=False)
    assert pd.read_csv(folder / "values.csv")["shortlist"].count() == 3
    wilnet.save(ranking.head(3), folder / "candidates.csv", reasons=True)
    assert pd.read_csv(folder / "candidates.csv")["reasons"].count() == 3
    wilnet.save(compared, folder / "methods.tex")
    assert (folder / "methods.tex").read_text().startswith("\\begin{tabular}")
    wilnet.save(numbered, folder / "picture.svg")
    assert "<svg" in (folder / "picture.svg").read_text(encoding="utf-8")
    assert refused(wilnet.save, numbered, gaps) and refused(wilnet.save, result, folder / "a.docx")
    if importlib.util.find_spec("anndata"):
        import anndata

        types = pd.Categorical.from_codes([0, -1, -1, 1], pd.Index(["B", "T"], dtype=object))
        cells = anndata.AnnData(
            obs=pd.DataFrame({"type": types}, pd.Index([*"wxyz"], dtype=object)),
            obsp={"connectivities": networkx.to_scipy_sparse_array(networkx.path_graph(4))},
        )
        file = folder / "cells.h5ad"
        wilnet.save(wilnet.predict(cells, "type", "hmn"), file)
        command("predict", file, "--label-column", "type", "-m", "lgc", "-o", file)
        obs = anndata.read_h5ad(file).obs
        assert obs["wilnet_label"].tolist() == [*"BBTT"] and obs["type"].count() == 2
        assert obs["wilnet_label_confidence"].between(0.5, 1).all()

    # The commands.
    saved, to_label = folder / "predictions.csv", folder / "to_label.csv"
    flags = "--top", "physics=20", "--truth", TRUTH, "--quiet", "-o", saved
    command("predict", EDGES, "--labels", KNOWN, "-m", "wil", *flags)
    table = pd.read_csv(saved, index_col="node").query("status == 'predicted'")
    assert table["shortlist_physics"].count() == 20
    scored = json.loads(command("score", saved, "--truth", TRUTH, "--json"))
    assert np.isclose(scored["accuracy"], (table["label"] == truth[table.index]).mean(), atol=1e-3)
    assert "accuracy" in command("score", saved, "--truth", TRUTH, "--label-column", "field")
    command("suggest", EDGES, "-l", KNOWN, "--count", 6, "--random", 2, "--seed", 1, "-o", to_label)
    table = pd.read_csv(to_label)
    table["field"] = truth[table.iloc[:, 0]].to_numpy()
    table.to_csv(to_label, index=False)
    flags = "--labels", KNOWN, "--labels", to_label, "-m", "hmn", "--no-validation"
    assert (table_of("predict", EDGES, *flags)["status"] == "known").sum() == 24
    assert len(table_of("suggest", EDGES, "--values", "--count", 3)) == 3
    table = table_of("estimate", EDGES, "--values", CITATIONS, "--top", 4, "-q")
    assert table["shortlist"].count() == 4
    flags = "--reasons", "--report", folder / "ranks.html", "--title", "Candidates"
    assert "reasons" in table_of("rank", EDGES, "--members", MEMBERS, *flags)
    assert "Candidates" in (folder / "ranks.html").read_text(encoding="utf-8")
    payments.to_csv(folder / "payments.csv", index=False)
    opened.to_csv(folder / "opened.csv", index=False)
    flags = "--edge-features", "amount", "--features", folder / "opened.csv"
    flags += "--time-column", "opened", "--missing-ids", "none", "--json"
    assert json.loads(command("inspect", folder / "payments.csv", *flags))["nodes"] == 40

assert "simulations" in command("targets")
facts = json.loads(command("inspect", EDGES, "--labels", KNOWN, "--features", FEATURES, "--json"))
assert facts["nodes"] == 150
