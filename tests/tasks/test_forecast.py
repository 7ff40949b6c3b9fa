"""With a time column, later nodes are validated forwards."""

import numpy as np
import pandas as pd
import pytest

import wilnet
from tests.drifting import growing
from wilnet.graph import from_edges
from wilnet.representations import time_order
from wilnet.uncertainty.drift import Forecast

OPTIONS = {"feature_id_column": "id", "time_column": "time"}


def timed(times, features=None):
    graph, _ = from_edges(len(times), np.array([0]), np.array([1]))
    graph.times, graph.features = np.asarray(times, dtype=float), features
    return graph


@pytest.fixture(scope="module")
def network():
    return growing(0, 600)


def test_only_labels_that_end_early_make_a_forecast():
    graph = timed(np.arange(1000))
    assert time_order.forward_fold(graph, np.arange(600)).tolist() == list(range(450, 600))
    assert not time_order.is_forecast(graph, np.arange(400, 1000))
    for seed in range(200):
        chosen = np.sort(np.random.default_rng(seed).choice(1000, 30, replace=False))
        assert not time_order.is_forecast(graph, chosen)


def test_nodes_of_one_time_stay_together_and_those_without_one_are_trained_on():
    years = np.repeat([np.nan, 2019, 2020, 2021, 2022], 100)
    assert time_order.forward_fold(timed(years), np.arange(400)).tolist() == list(range(300, 400))
    assert not time_order.forward_fold(timed(years), np.arange(100, 200)).size


def test_whatever_runs_with_the_time_is_blanked():
    time, noise = np.arange(500.0), np.random.default_rng(0).normal(size=500)
    graph = timed(time, np.column_stack([noise, time // 50, time % 7, 9000 - time + noise]))
    kept = time_order.without_time(graph, np.arange(300)).features
    assert kept.any(axis=0).tolist() == [True, False, True, False]
    assert time_order.without_time(graph, np.arange(0, 500, 2)) is graph


@pytest.mark.parametrize("method", ["auto", "wil"])
def test_the_latest_labels_are_predicted_without_any_of_them(network, method):
    edges, table, truth, _ = network
    labels, found = pd.Series(truth[:400]), []
    for given in (labels, labels.where(labels.index != 399, 1 - labels)):
        result = wilnet.predict(edges, given, method, features=table, **OPTIONS)
        found.append(result.uncertainty.held_out)
    assert found[0].nodes.tolist() == list(range(300, 400))
    assert np.array_equal(found[0].probabilities[-1], found[1].probabilities[-1])


@pytest.mark.slow
def test_a_feature_that_has_stopped_working_is_dropped():
    edges, table, truth, _ = growing(1, 900, signal=0.6)
    noise = np.random.default_rng(0).normal(size=900)
    table["old"] = np.where(table["id"] < 500, 1, -1) * (6 * truth - 3) + noise
    scores, labels = {}, pd.Series(truth[:600])
    for column in ("time", None):
        options = OPTIONS | {"time_column": column, "drop_features": ["time"]}
        result = wilnet.predict(edges, labels, features=table, **options)
        scores[column] = np.mean(result.labels.loc[600:] == truth[600:]), result.expected_accuracy
    (forward, stated), (random, _) = scores.values()
    assert forward > random + 0.02
    assert stated[1] < forward < stated[2]


def test_the_summary_says_what_was_done_and_withholds_the_shares(network):
    edges, table, truth, values = network
    result = wilnet.predict(edges, pd.Series(truth[:400]), features=table, **OPTIONS)
    estimation = wilnet.estimate(edges, pd.Series(values[:400]), features=table, **OPTIONS)
    for text in map(str, (result.summary(), estimation.summary())):
        assert "the latest 100 were predicted" in text
        assert "outside their range: 'time'" in text
    assert "have drifted" in estimation.summary()
    assert estimation.total is None
    assert estimation.expected_error is not None
    spread = wilnet.predict(edges, pd.Series(truth)[::3], "wil", features=table, **OPTIONS)
    assert "the folds are random" in str(spread.summary())


def test_only_decides_which_nodes_count_as_predicted(network):
    edges, table, truth, _ = network
    labels = pd.Series(truth)[:560:3]
    for only, is_forecast in ((None, False), (range(560, 600), True)):
        result = wilnet.predict(edges, labels, "wil", features=table, only=only, **OPTIONS)
        assert bool(result.uncertainty.shift.forecast) == is_forecast


def test_labels_of_one_time_give_no_figure(network):
    edges, table, truth, _ = network
    table = table.assign(time=2020 + (table["id"] >= 200))
    result = wilnet.predict(edges, pd.Series(truth[:200]), features=table, **OPTIONS)
    assert result.expected_accuracy is None
    assert "Label some of the later nodes" in str(result.summary())


def test_estimates_do_not_follow_a_trend_beyond_the_labels(network):
    edges, table, _, values = network
    rising = pd.Series(values + 10 * np.minimum(table["time"].to_numpy(), 0.5))
    result = wilnet.estimate(edges, rising[:300], features=table, **OPTIONS)
    assert result.values.loc[500:].mean() == pytest.approx(rising[500:].mean(), abs=1)


def test_compare_tests_on_the_latest_labels(network):
    edges, table, truth, _ = network
    for count, tested in ((400, 100), (600, 150)):
        found = wilnet.compare(edges, pd.Series(truth[:count]), ["wil"], features=table, **OPTIONS)
        assert set(found["tested"]) == {tested}
        assert f"the latest {tested} labels" in str(found.summary())


def test_a_few_recent_labels_neither_end_the_forecast_nor_shorten_its_horizon():
    graph, old = timed(np.arange(1200), np.arange(1200.0)[:, None]), np.arange(600)
    usual = Forecast.of(graph, old).horizon(np.arange(600, 1190))
    for recent in (np.arange(1192, 1200), np.arange(610, 1200, 20)):
        forecast = Forecast.of(graph, labelled := np.append(old, recent))
        assert forecast.horizon(np.arange(600, 1190)) > 0.7 * usual
        assert time_order.time_columns(graph, labelled).tolist() == [0]


def test_the_report_and_several_labels_speak_of_the_forecast(network, tmp_path):
    edges, table, truth, _ = network
    result = wilnet.predict(edges, pd.Series(truth[:400]), "wil", features=table, **OPTIONS)
    wilnet.save(result, tmp_path / "report.html")
    assert "Later ones may differ" in (tmp_path / "report.html").read_text()
    nodes, shown = result.uncertainty.doubt(everyone=False)
    assert len(result.doubt) == 400
    assert np.array_equal(result.doubt[nodes], shown)
    lists = {node: [f"class {truth[node]}"] + ["odd"] * (node % 2) for node in range(400)}
    several = wilnet.predict(edges, lists, features=table, multilabel=True, **OPTIONS)
    assert "the latest 100 were predicted" in str(several.summary())


def test_a_withheld_error_states_no_r2(network):
    edges, table, _, values = network
    table = table.assign(time=2020 + (table["id"] >= 200))
    result = wilnet.estimate(edges, pd.Series(values[:200]), features=table, **OPTIONS)
    assert "expected_r2" not in result.score(pd.Series(values))


def test_compare_shows_no_method_a_later_label_from_outside_only(network):
    (edges, table, truth, _), seen = network, []

    def spy(graph, known):
        seen.append(graph.times[known.nodes].max())
        return known.indicator

    only = range(0, 600, 2)
    found = wilnet.compare(edges, pd.Series(truth), [spy], features=table, only=only, **OPTIONS)
    assert set(found["tested"]) == {100}
    assert seen == [table["time"][399]]
