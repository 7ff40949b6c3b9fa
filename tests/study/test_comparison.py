"""Paired differences, standings, ranks and the check against the kept results."""

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy import stats

from tests.real_data import ROOT
from tests.workflow.project import plan_of, tiny_config
from wilnet.errors import WilnetError, WilnetWarning
from wilnet.study.figures import ranking
from wilnet.study.figures.material import Material
from wilnet.study.jobs import evaluate, verify
from wilnet.study.paper import judging
from wilnet.study.planning.definitions import definition
from wilnet.study.planning.settings import Settings
from wilnet.study.tables import paired


def scores_of(accuracy):
    """From an array of experiments x methods x replicates x grid points."""
    names = [list("xyz"), list("abcd"), range(1000), range(1000)]
    index = pd.MultiIndex.from_product(
        [each[:size] for each, size in zip(names, accuracy.shape, strict=True)],
        names=["experiment", "method", "replicate", "value"],
    )
    return pd.DataFrame({"score": accuracy.ravel(), "merit": accuracy.ravel()}, index).reset_index()


def test_a_difference_is_that_of_a_paired_t_test():
    generator = np.random.default_rng(0)
    accuracy = generator.random((1, 1, 12, 1)) + 0.05 * generator.random((1, 2, 12, 3))
    (row,) = paired.comparison(scores_of(accuracy), "b").to_dict("records")
    expected = stats.ttest_rel(*accuracy[0, ::-1].mean(axis=2))
    assert row["method"] == "a"
    assert row["p_value"] == pytest.approx(expected.pvalue)
    assert (row["low"], row["high"]) == pytest.approx(expected.confidence_interval())


def test_holms_correction():
    adjusted = paired.holm(np.array([0.01, 0.04, np.nan, 0.03, 0.005]))
    np.testing.assert_allclose(adjusted, [0.03, 0.06, np.nan, 0.06, 0.02])


def test_equal_differences_are_no_certainty():
    accuracy = np.array([[0.9, 0.7], [0.8, 0.6], [0.9, 0.7]]).reshape(1, 3, 2, 1)
    assert paired.comparison(scores_of(accuracy), "a")["p_value"].tolist() == [1, 1]
    assert paired.comparison(scores_of(accuracy[:, :, :1]), "a")["p_value"].isna().all()


def test_one_split_that_is_scored_alike_ten_times_is_no_sample():
    accuracy = np.array([0.801, 0.8]).reshape(1, 2, 1, 1).repeat(10, axis=2)
    (row,) = paired.comparison(scores_of(accuracy), "a").to_dict("records")
    assert row["difference"] == pytest.approx(0.001)
    assert np.isnan([row["low"], row["high"], row["p_value"]]).all()


def test_differences_that_only_rounding_tells_apart_are_equal():
    hits = np.array([[122, 132], [101, 111]]).reshape(1, 2, 2, 1)
    stored = (hits / 174).round(6)
    assert np.ptp(stored[0, 0] - stored[0, 1]) > 1e-7
    assert paired.comparison(scores_of(stored), "a")["p_value"].tolist() == [0.5]


def test_holms_correction_stays_within_a_family():
    scores = scores_of(np.random.default_rng(0).normal([[[0.7]], [[0.6]]], 0.05, (3, 2, 6, 1)))
    alone = paired.comparison(scores[scores["experiment"] == "z"], "a")["p_value"][0]
    apart = paired.comparison(scores, "a", families={"x": "", "y": "", "z": "z"})["p_value"]
    assert apart[2] == alone < paired.comparison(scores, "a")["p_value"][2]


@pytest.mark.slow
@pytest.mark.parametrize("replicates", [5, 20])
def test_the_error_rate_under_no_difference(replicates):
    """Few hidden nodes, and a difficulty that a replicate's methods and points share."""
    generator, runs = np.random.default_rng(1), 200
    alarms, marked_worse, covered = 0, 0, []
    for _ in range(runs):
        chance = generator.beta(8, 2, (1, 1, replicates, 1))
        scores = scores_of(generator.binomial(15, chance, (1, 4, replicates, 3)) / 15)
        table = paired.comparison(scores, "a")
        alarms += (table["p_value"] < 0.05).any()
        covered += [*((table["low"] <= 0) & (table["high"] >= 0))]
        marked_worse += paired.WORSE in paired.standings(scores).values()
    most = stats.binom.ppf(0.99, runs, 0.05)
    assert alarms <= most and marked_worse <= most
    assert 0.92 < np.mean(covered) < 0.98


def test_standings_tell_a_real_gap_from_noise():
    noise = np.random.default_rng(2).normal(0, 0.01, (1, 3, 20, 1))
    noise -= noise.mean(axis=2, keepdims=True)
    scores = scores_of(np.array([0.8, 0.9, 0.899]).reshape(1, 3, 1, 1) + noise)
    assert [*paired.standings(scores).values()] == ["worse", "best", "not shown to be worse"]


def test_the_critical_difference_is_demsars():
    assert ranking.nemenyi_difference(4, 14) == pytest.approx(1.25, abs=0.005)
    assert ranking.indistinct_runs([1, 1.5, 2, 2.9, 5], 1.2) == [(1, 2), (2, 2.9)]


def test_friedmans_test_is_scipys():
    values = pd.DataFrame(np.random.default_rng(0).integers(4, size=(9, 5)))
    expected = stats.friedmanchisquare(*values.T.to_numpy()).pvalue
    assert ranking.friedman_p_value(values.rank(axis=1)) == pytest.approx(expected)


def test_no_method_is_told_apart_unless_friedmans_test_finds_a_gap():
    """Of ten methods, one is always first and one always last, and the rest are level."""
    ranks = np.array([np.roll(np.arange(2, 10), turn) for turn in (0, 3, 5)])
    ranks = np.column_stack([np.ones(3), ranks, np.full(3, 10)])
    names = list("abcdefghij")
    scores = pd.DataFrame(-ranks, columns=names).rename_axis(index="experiment", columns="method")
    methods = {name: {"method": "wil", "title": name} for name in names}
    material = Material(title="", experiments={}, methods=methods, axis_titles={})
    vars(material)["scores"] = scores.stack().rename("merit").reset_index()
    (axes,) = ranking.critical_difference(material).axes
    assert ranking.nemenyi_difference(10, 3) < 9
    assert [*axes.lines[0].get_xdata()] == [1, 10] and "Friedman" in axes.get_xlabel()


def test_a_method_is_defined_with_its_settings_and_reference():
    text = definition({"method": "lgc", "params": {"sweeps": 30}, "tune": {"alpha": [0.5, 0.9]}})
    assert text.startswith("Learning with local and global consistency.")
    assert "sweeps = 30; alpha chosen by validation from 0.5, 0.9" in text
    assert "Reference: Zhou" in text and "\n" not in text


def test_an_undecided_check_says_what_it_rules_out():
    check = {"outcome": "undecided", "low": -1.2, "high": 0.3, "unit": "points"}
    assert "below -1.20 and above 0.30 points" in judging._ruled_out(check)
    assert not judging._ruled_out(check | {"low": np.nan})


@pytest.fixture
def verified(tmp_path):
    kept = [ROOT / "docs/results" / name for name in ("leaderboard.tsv", "claims.tsv")]

    def run(method="auto", gap=0.0, verdict=None, rows=None):
        board, claims = map(pd.read_table, kept)
        board.loc[(board["experiment"] == "simmons") & (board["method"] == method), "mean"] += gap
        if verdict:
            claims.loc[0, "verdict"] = verdict
        own = [tmp_path / path.name for path in kept]
        for table, path in zip((board[:rows], claims), own, strict=True):
            table.to_csv(path, sep="\t", index=False)
        verify.run(tables=own, kept=kept, paper_methods=["wil"], changed_keys=[])

    return run


def test_verify_allows_its_tolerance_and_says_how_much_it_saw(verified, capsys):
    verified(gap=5e-5)
    said = capsys.readouterr().out
    assert "The paper's study was reproduced." in said
    assert "0.0050 point, for auto on simmons" in said
    verified(rows=3)
    assert "The part of the study that was run was reproduced." in capsys.readouterr().out


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"gap": 2e-4}, "(?s)another method does NOT.*auto on simmons"),
        ({"method": "wil", "gap": -2e-4}, "(?s)NOT reproduced.*wil on simmons"),
        ({"verdict": "undecided"}, "(?s)NOT reproduced.*Claim 1: undecided"),
        ({"rows": 0}, "none of the kept experiments"),
    ],
)
def test_verify_says_where_a_run_differs(verified, change, message):
    with pytest.raises(WilnetError, match=message):
        verified(**change)


def test_the_page_defines_each_of_two_methods_that_share_a_name():
    def experiment(alpha):
        return {
            "data": ["karate"],
            "methods": {"own": {"method": "lgc", "params": {"alpha": alpha}}},
        }

    plan = plan_of(tiny_config() | {"experiments": {"x": experiment(0.5), "y": experiment(0.9)}})
    entries = yaml.safe_load(Settings(plan).page()["methods"])
    defined = {each["title"]: each.get("params") for each in entries}
    assert defined["own (in x_karate)"] == {"alpha": 0.5}
    assert defined["own (in y_karate)"] == {"alpha": 0.9}


def test_a_number_that_yaml_took_for_text_draws_a_warning():
    with pytest.warns(WilnetWarning, match="mine gets 1e-2 as text"):
        evaluate._warn_of_numbers_as_text("mine", {"method": "a:b", "tune": {"c": ["1e-2"]}}, {})
    evaluate._warn_of_numbers_as_text("mine", {"method": "a:b", "params": {"c": 1e-20}}, {})
