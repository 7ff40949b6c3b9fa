"""Shares, totals, shortlists and scores: the estimators on simulated samples, and their uses."""

import json
import pickle
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from sklearn import metrics

import wilnet
from tests.expected import raises_notice, warns_notice
from tests.real_data import ROOT
from wilnet.evaluation.metrics import wilson_interval
from wilnet.study.jobs import predict as job
from wilnet.uncertainty.means import class_shares, mean_value
from wilnet.uncertainty.precision import class_curve, value_curve
from wilnet.uncertainty.sample import LabelledSample

EXAMPLE = ROOT / "resources/example"
EDGES, KNOWN, TRUTH = (EXAMPLE / f"{name}.csv" for name in ("edges", "known", "all_labels"))
UNBOUNDED = -np.inf, np.inf
pytestmark = pytest.mark.filterwarnings("ignore::wilnet.ReliabilityWarning")


def sample_of(truth, predictions, nodes, targets, others=(), per_class=False):
    ones = np.ones(len(truth))
    shift = SimpleNamespace(is_biased=False, is_per_class=per_class, weights=ones)
    shift.class_weights = ones
    return LabelledSample(
        nodes=nodes,
        truth=truth[nodes],
        held_out=predictions[nodes],
        other_truth=truth[list(others)],
        predictions=predictions,
        targets=targets,
        shift=shift,
    )


def two_classes(seed, signal, prior=-1.0, error=0.0, size=2000):
    """The predictions are too high by `error` logits."""
    generator = np.random.default_rng(seed)
    logits = prior + signal * generator.standard_normal(size)
    truth = np.eye(2)[(generator.random(size) < expit(logits)).astype(int)]
    return truth, np.column_stack([expit(-logits - error), expit(logits + error)])


@pytest.mark.parametrize(
    ("signal", "prior", "labels", "predicted", "widest"),
    [
        (0, -1, 30, 1900, 1.01),
        (5, -1, 100, 1900, 0.85),
        (2, -5, 100, 1900, 1.01),  # a rare class
        (2, -1, 100, 1, np.inf),
        (2, -1, 100, 8, 1.1),
    ],
)
def test_shares_hold_although_the_predictions_are_off(signal, prior, labels, predicted, widest):
    holds, widths = [], []
    for seed in range(800):
        truth, predictions = two_classes(seed, signal, prior, error=1)
        targets = np.arange(100, 100 + predicted)
        found = class_shares(sample_of(truth, predictions, np.arange(labels), targets))
        size = 1 / (1 / labels + 1 / predicted)
        plain = wilson_interval(truth[:labels, 1].mean() * size, size)
        holds.append(found[1, 1] <= truth[targets, 1].mean() <= found[1, 2])
        widths.append((found[1, 2] - found[1, 1]) / np.ptp(plain))
        assert found[:, 0].sum() == pytest.approx(1)
    assert np.mean(holds) >= 0.93 and np.mean(widths) < widest


def test_labels_that_were_not_held_out_count_too():
    holds, widths = [], []
    for seed in range(200):
        truth, predictions = two_classes(seed, 1, size=4000)
        shared = truth, predictions, np.arange(50), np.arange(1000, 4000)
        few, many = (class_shares(sample_of(*shared, others)) for others in ((), range(50, 1000)))
        holds.append(many[1, 1] <= truth[1000:, 1].mean() <= many[1, 2])
        widths.append(np.ptp(many[1, 1:]) / np.ptp(few[1, 1:]))
    assert np.mean(holds) >= 0.92 and np.mean(widths) < 0.35


@pytest.mark.parametrize("signal", [6, 0])
def test_labels_chosen_per_class_are_corrected_or_withheld(signal):
    holds = []
    for seed in range(100):
        truth, predictions = two_classes(seed, signal, prior=-1 - signal)
        nodes = np.concatenate([np.flatnonzero(column)[:30] for column in truth.T])
        targets = np.setdiff1d(np.arange(len(truth)), nodes)
        found = class_shares(sample_of(truth, predictions, nodes, targets, per_class=True))
        if found is not None:
            holds.append(found[1, 1] <= truth[targets, 1].mean() <= found[1, 2] < 0.5)
    assert np.mean(holds) >= 0.93 if signal else not holds


def test_a_long_tailed_total_is_not_too_low():
    ratios, holds = [], []
    for seed in range(500):
        known, unknown = np.random.default_rng(seed).standard_normal((2, 2000, 1))
        truth, typical = np.exp(known + unknown), np.exp(known)
        found = mean_value(
            sample_of(truth, typical, np.arange(100), np.arange(100, 2000)), UNBOUNDED
        )
        ratios.append(np.array([found.estimate, typical[100:].mean()]) / truth[100:].mean())
        holds.append(found.low <= truth[100:].mean() <= found.high)
    corrected, added_up = np.mean(ratios, axis=0)
    assert added_up < 0.65 and 0.97 < corrected < 1.05 and np.mean(holds) >= 0.93


def test_rare_counts_are_no_long_tail():
    holds, highs = [], []
    for seed in range(300):
        truth = np.random.default_rng(seed).poisson(0.15, (2000, 1)).astype(float)
        sample = sample_of(truth, 0 * truth, np.arange(60), np.arange(60, 2000))
        found = mean_value(sample, UNBOUNDED)
        holds.append(0 <= found.low <= truth[60:].mean() <= found.high)
        highs.append(found.high)
    assert np.mean(holds) >= 0.92 and np.mean(highs) < 0.3


@pytest.mark.parametrize(("signal", "error"), [(0, 0), (0.5, 0), (3, 0), (2, 1.5)])
def test_the_precision_of_a_shortlist_holds(signal, error):
    counts, holds, errors = np.array([10, 100, 500]), [], []
    for seed in range(60):
        truth, predictions = two_classes(seed, signal, -2, error)
        order = 200 + np.argsort(-predictions[200:, 1], kind="stable")
        found = class_curve(sample_of(truth, predictions, np.arange(200), order), 1, order, counts)
        actual = np.cumsum(truth[order, 1])[counts - 1] / counts
        holds.append((found.low - 1e-9 <= actual) & (actual <= found.high + 1e-9))
        errors.append(found.precision - actual)
        assert found.high[-1] - found.low[-1] < 0.4
    assert np.mean(holds, axis=0).min() >= 0.9 and np.abs(np.mean(errors, axis=0)).max() < 0.06


@pytest.mark.parametrize("signal", [0, 2])
def test_the_precision_of_the_highest_values_holds(signal):
    holds, errors = [], []
    for seed in range(40):
        known, unknown = np.random.default_rng(seed).standard_normal((2, 1200, 1))
        truth, order = signal * known + unknown, 200 + np.argsort(-known[200:, 0])
        sample = sample_of(truth, known, np.arange(200), order)
        found = value_curve(sample, 100, order, np.array([100]))
        actual = np.mean(np.argsort(-truth[order, 0])[:100] < 100)
        holds.append(found.low[0] <= actual <= found.high[0])
        errors.append(found.precision[0] - actual)
    assert np.mean(holds) >= 0.9 and abs(np.mean(errors)) < 0.06


@pytest.fixture(scope="module")
def result():
    return wilnet.predict(EDGES, KNOWN, "wil", coverage=0.9)


@pytest.fixture(scope="module")
def truth():
    return pd.read_csv(TRUTH, index_col=0).iloc[:, 0]


@pytest.fixture(scope="module")
def citations():
    return pd.read_csv(EXAMPLE / "citations.csv", index_col=0).iloc[:, 0]


@pytest.fixture(scope="module")
def estimation(citations):
    return wilnet.estimate(EDGES, citations[:25])


def test_the_summary_gives_shares_and_no_counts(result, truth):
    shares, actual = result.class_shares, truth[result.is_counted].value_counts(normalize=True)
    assert actual[shares.index].between(shares["low"], shares["high"]).all()
    assert f"'physics' {shares.loc['physics', 'share']:.0%} (" in result.summary()
    assert "Their labels" not in result.summary()
    assert pickle.loads(pickle.dumps(result)).class_shares.equals(shares)


def test_a_shortlist_has_the_likeliest_predicted_nodes(result):
    table, curve = result.top("physics", 20), result.recall_curve("physics")
    own = result.probabilities["physics"][result.is_counted]
    assert table["probability"].tolist() == own.nlargest(20).tolist() == own[table.index].tolist()
    assert table.attrs["expected_precision"] == pytest.approx(tuple(curve.loc[20])[1:])
    assert curve["recall"].is_monotonic_increasing and curve["recall"][132] == 1
    assert len(result.top("physics", 1000)) == 132


def test_answers_do_not_depend_on_the_order_of_the_input(result, truth):
    import networkx

    graph = networkx.Graph()
    graph.add_nodes_from(truth.index[::-1])
    graph.add_edges_from(pd.read_csv(EDGES).to_numpy())
    other = wilnet.predict(graph, KNOWN, "wil")
    assert other.recall_curve("physics").equals(result.recall_curve("physics"))
    assert other.top("physics").index.equals(result.top("physics").index)


def test_only_the_chosen_nodes_are_spoken_of(result, truth):
    chosen = truth.index[result.is_counted][:3].tolist()
    found = wilnet.predict(EDGES, KNOWN, "wil", only=chosen)
    assert set(found.top("physics").index) == set(chosen) and found.score(truth)["nodes"] == 3
    assert found.class_shares["high"].min() > result.class_shares["high"].min()


def test_what_is_withheld_with_the_accuracy():
    found = wilnet.predict(EDGES, {"paper-001": "a", "paper-002": "b"}, "wil")
    assert found.expected_accuracy is None and found.class_shares.isna().all(axis=None)
    assert found.top("a").attrs["expected_precision"] is None and len(found.top("a")) == 20
    assert found.recall_curve("a") is None and "to tell the sizes" in found.summary()


def test_the_total_and_the_shortlist_of_numbers(estimation):
    assert estimation.total == pytest.approx(tuple(125 * each for each in estimation.mean))
    assert "their total" in estimation.summary()
    table = estimation.top(10)
    assert table["value"].tolist() == estimation.values[estimation.is_counted].nlargest(10).tolist()
    assert table.attrs["expected_recall"] == pytest.approx(table.attrs["expected_precision"][0])
    assert estimation.top(500).attrs["expected_precision"] == (1, 1, 1)


def test_scores_are_those_of_scikit_learn(result, truth, estimation, citations):
    found, rows = result.score(TRUTH), result.is_counted
    pair = truth[rows], result.labels[rows]
    assert found["accuracy"] == pytest.approx(metrics.accuracy_score(*pair))
    assert found["macro_f1"] == pytest.approx(metrics.f1_score(*pair, average="macro"))
    assert found["baseline_accuracy"] == pytest.approx(np.mean(truth[rows] == "biology"))
    assert found["expected_accuracy_low"] == result.expected_accuracy.low
    assert found.equals(result.score(truth[::-1].to_dict()))

    found, pair = (
        estimation.score(citations),
        (citations[25:], estimation.values[citations.index[25:]]),
    )
    assert found["r2"] == pytest.approx(metrics.r2_score(*pair))
    guessed = (citations[25:] - citations[:25].mean()).abs().mean()
    assert found["baseline_mean_absolute_error"] == pytest.approx(guessed)


def test_two_classes_are_scored_on_the_rarer(truth):
    is_physics = truth == "physics"
    found = wilnet.predict(EDGES, is_physics[::4], "wil")
    scores, rows = found.score(is_physics), found.is_counted
    precision = metrics.average_precision_score(is_physics[rows], found.probabilities[True][rows])
    assert scores["average_precision"] == pytest.approx(precision)
    assert scores["baseline_roc_auc"] == 0.5 and scores["baseline_recall"] == 0


def test_odd_truths(result, truth):
    first, second = truth.index[result.is_counted][:2]
    with warns_notice("truth.new_classes", count=1, classes=["law"]):
        assert result.score({first: "law", second: result.labels[second]})["accuracy"] == 0.5
    with warns_notice("truth.strangers", ids=["stranger"]):
        assert result.score({first: "physics", "stranger": "physics"})["nodes"] == 1
    assert len(result.dataset.nodes) == 150
    with raises_notice("truth.nothing_to_score"):
        result.score(KNOWN)
    with raises_notice("truth.other_classes"):
        result.score(truth.str.upper())


@pytest.mark.parametrize("ending", ["csv", "tsv.gz", "xlsx", "parquet", "json"])
def test_a_saved_table_scores_as_its_result(ending, truth, cli, tmp_path):
    truth = truth.replace({"physics": "=1+1", "biology": "label", "economics": "set"})
    truth.to_csv(path := tmp_path / "truth.csv")
    found = wilnet.predict(EDGES, truth[::7], "wil", coverage=0.8)
    wilnet.save(found, saved := tmp_path / f"saved.{ending}", doubt=True, top={"=1+1": 1})
    scores = json.loads(cli("score", saved, "--truth", path, "--json").out)
    assert "coverage" in scores
    assert scores == pytest.approx(found.score(truth)[[*scores]].to_dict(), abs=1e-4)


def test_saved_numbers_score_as_their_result(estimation, citations, cli, tmp_path):
    wilnet.save(estimation, saved := tmp_path / "saved.csv", top=5)
    scores = json.loads(cli("score", saved, EXAMPLE / "citations.csv", "--json").out)
    assert scores.pop("baseline_spearman") is None  # a constant has no correlation
    assert scores == pytest.approx(estimation.score(citations)[[*scores]].to_dict(), abs=1e-3)


def test_several_labels(truth, cli, tmp_path):
    lists = truth.map(lambda name: name + ";science" * (name != "economics"))
    lists.to_csv(path := tmp_path / "truth.csv")
    found = wilnet.predict(EDGES, lists[::3], multilabel=True)
    assert found.class_shares["share"].sum() > 1.5
    assert found.top("science").attrs["expected_precision"].estimate > 0.8
    wilnet.save(found, saved := tmp_path / "saved.csv")
    scores = json.loads(cli("score", saved, path, "--json").out)
    assert scores == pytest.approx(found.score(lists)[[*scores]].to_dict())
    assert scores["micro_f1"] > scores["baseline_micro_f1"] + 0.2


def test_the_command_adds_a_shortlist_a_title_and_scores(cli, result, tmp_path):
    table, page = tmp_path / "out.csv", tmp_path / "out.html"
    words = "--top", "physics=7", "--truth", TRUTH, "--report", page, "--title", "Fields <b>"
    outcome = cli("predict", EDGES, "-l", KNOWN, "-m", "wil", "-o", table, *words)
    ranks = pd.read_csv(table, index_col=0)["shortlist_physics"].dropna().sort_values()
    assert ranks.index.tolist() == result.top("physics", 7).index.tolist()
    assert "Shortlist of the 7" in outcome.err and "On 132 predicted nodes" in outcome.err
    assert "Fields &lt;b&gt;" in page.read_text()


def test_latex_prints_a_shortlists_ranks_as_whole_numbers(cli, tmp_path):
    cli("predict", EDGES, "-l", KNOWN, "-m", "wil", "--top", "physics=3", "-o", tmp_path / "a.tex")
    last_cells = {line.rpartition("&")[2] for line in (tmp_path / "a.tex").read_text().splitlines()}
    assert {r" 1 \\", r" 2 \\", r" 3 \\"} <= last_cells


def test_the_study_takes_a_shortlist_and_a_title(tmp_path):
    names = {"table": "out.csv", "picture": "out.png", "report": "out.html"}
    outputs = {role: str(tmp_path / name) for role, name in names.items()}
    inputs = {"graph": str(EDGES), "known": [str(KNOWN)], "features": [], "only": []}
    options = {"method": "wil", "top": {"physics": 7}, "title": "Our fields"}
    job.run(task="predict", options=options, seed=0, **inputs, **outputs)
    assert pd.read_csv(outputs["table"])["shortlist_physics"].max() == 7
    assert "Our fields" in (tmp_path / "out.html").read_text()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("predict", EDGES, "-l", KNOWN, "--top", "physic=5"), "Did you mean 'physics'?"),
        (("predict", EDGES, "-l", KNOWN, "--top", "-1=5"), "no class '-1'"),
        (("predict", EDGES, "-l", KNOWN, "--top", "5"), "must be CLASS=COUNT"),
        (("predict", EDGES, "-l", KNOWN, "--truth", "absent.csv"), "Cannot read absent.csv"),
        (("estimate", EDGES, "--top", "0"), "at least 1"),
        (("score", KNOWN, TRUTH), "It is no table that `wilnet predict`"),
        (("score", KNOWN), "Name it with --truth"),
    ],
)
def test_bad_input_gets_one_message(words, message, cli):
    outcome = cli(*words)
    assert outcome.status == 2 and message in outcome.err and not outcome.out
