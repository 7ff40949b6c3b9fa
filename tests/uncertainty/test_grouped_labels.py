"""Labels that come in whole groups flatter every held-out figure, so those are withheld."""

import numpy as np
import pandas as pd
import pytest

import wilnet
from tests.drifting import growing
from tests.grouped import STRUCTURES, households, labelled

NODES = 500
SAID = "come in groups"


def task(structure, *, signal=0.0, size=5, **design):
    """Return the arguments, the known values, and the true values of the other nodes."""
    arguments, groups, values = households(structure, nodes=NODES, size=size, signal=signal)
    values, nodes = pd.Series(values), labelled(groups, **design)
    return arguments, values[nodes], values.drop(nodes)


@pytest.mark.parametrize("structure", STRUCTURES)
def test_groups_are_found_if_they_are_labelled_whole_and_only_then(structure):
    for whole in (1.0, 0.0):
        arguments, known, _ = task(structure, whole=whole)
        result = wilnet.predict(labels=known > 0, method="wil", **arguments)
        assert (result.expected_accuracy is None) == bool(whole)
        assert result.class_shares["share"].isna().all() == bool(whole)
        assert (SAID in result.summary()) == bool(whole)


def test_the_warning_names_the_column_and_the_sets_still_cover():
    arguments, known, truth = task("among categories")
    with pytest.warns(wilnet.errors.ReliabilityWarning, match="share their 'home'"):
        result = wilnet.predict(labels=(known > 0) * 1, coverage=0.9, **arguments)
    assert result.expected_accuracy is None
    assert result.top(1).attrs["expected_precision"] is None
    assert result.sets.to_numpy()[truth.index, (truth > 0) * 1].mean() >= 0.9


def test_numbers_get_no_error_or_total_and_their_intervals_still_cover():
    arguments, known, truth = task("category")
    result = wilnet.estimate(values=known, **arguments)
    assert (result.expected_error, result.total) == (None, None)
    assert result.top().attrs["expected_precision"] is None
    assert SAID in result.summary()
    intervals = result.intervals.loc[truth.index]
    assert truth.between(intervals["low"], intervals["high"]).mean() > 0.85


@pytest.mark.parametrize("whole", [1.0, 0.0])
def test_several_labels_get_a_micro_f1_only_without_groups(whole):
    arguments, known, _ = task("cliques", whole=whole)
    lists = {node: [f"sign {v > 0}", f"far {abs(v) > 0.7}"] for node, v in known.items()}
    result = wilnet.predict(labels=lists, multilabel=True, **arguments)
    assert np.isnan(result.params["held_out_micro_f1"]) == bool(whole)
    assert result.class_shares["share"].isna().all() == bool(whole)
    assert (SAID in result.summary()) == bool(whole)


def test_a_comparison_says_that_groups_flatter_it():
    arguments, known, _ = task("cliques")
    assert SAID in wilnet.compare(labels=known > 0, methods=["wil"], **arguments).summary()


def test_groups_whose_members_do_not_agree_are_harmless():
    arguments, known, _ = task("cliques")
    coins = pd.Series(np.random.default_rng(0).integers(2, size=len(known)), known.index)
    assert SAID not in wilnet.predict(labels=coins, method="wil", **arguments).summary()


def test_coordinates_among_other_numbers_show_the_groups():
    (arguments, groups, values), random = households("cliques"), np.random.default_rng(0)
    places = random.random((200, 2))[groups] + random.normal(0, 0.004, (1000, 2))
    features = np.column_stack([places, random.normal(size=(1000, 12))])
    edges, nodes = arguments["graph"].tail(999), labelled(groups)  # only the random chain
    result = wilnet.predict(edges, pd.Series(values > 0)[nodes], "wil", features=features)
    assert result.uncertainty.shift.groups is not None


def test_a_forecast_of_new_households_is_not_judged_on_the_old_ones():
    arguments, groups, values = households("category", nodes=NODES)
    arguments["features"]["day"] = np.random.default_rng(0).random(NODES) + (groups >= 60)
    known = pd.Series(values > 0)[groups < 60]
    result = wilnet.predict(labels=known, time_column="day", **arguments)
    assert result.expected_accuracy is None
    assert SAID in result.summary()


def test_a_long_forecast_is_not_taken_for_groups():
    edges, table, truth, _ = growing(0, 1500, homophily=0.9, memory=0.1)
    options = {"features": table, "feature_id_column": "id", "time_column": "time"}
    assert SAID not in wilnet.predict(edges, pd.Series(truth[:450]), "wil", **options).summary()


def test_labels_from_one_region_are_still_corrected():
    sample = wilnet.pdcbm(1500, [0.25] * 4, mean_degree=12, out_in_ratio=0.05)
    chances = np.where(sample.classes < 2, 0.2, 0.04)
    nodes = np.flatnonzero(np.random.default_rng(0).random(1500) < chances)
    result = wilnet.predict(sample.adjacency, pd.Series(sample.classes)[nodes], "wil")
    assert result.uncertainty.shift.is_biased
    assert result.expected_accuracy is not None
