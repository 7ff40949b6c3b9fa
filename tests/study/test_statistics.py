"""Metrics, intervals, verdicts and the theory."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from wilnet.evaluation import metrics
from wilnet.methods.wil import DEFAULT_ALPHA
from wilnet.output.latex import to_latex
from wilnet.simulation import theory
from wilnet.study.paper import claims, verdicts
from wilnet.study.paper.intervals import scales
from wilnet.study.paper.verdicts import Check, judge
from wilnet.study.tables.aggregate import with_intervals


def test_classification_scores():
    truth, predicted = np.array([0, 0, 0, 0, 1, 1]), np.array([0, 0, 0, 1, 1, 0])
    assert metrics.classification_scores(truth, predicted, np.array([9, 3, 1])) == pytest.approx(
        {"accuracy": 4 / 6, "balanced_accuracy": 0.625, "macro_f1": 0.625, "minority_recall": 0.5}
    )


def test_calibration_error():
    bins = metrics.calibration_bins(
        np.array([1, 1, 0.65, 0.65]), np.array([True, False, True, True])
    )
    assert metrics.calibration_error(bins) == pytest.approx((0.5 + 0.35) / 2)


def test_intervals_match_scipy():
    values = np.random.default_rng(0).normal(size=8)
    row = with_intervals(pd.DataFrame({"key": 0, "value": values}), ["key"], "value").iloc[0]
    assert (row["low"], row["high"]) == pytest.approx(
        stats.ttest_1samp(values, 0).confidence_interval()
    )
    assert metrics.wilson_interval(7, 20) == pytest.approx(
        stats.binomtest(7, 20).proportion_ci(method="wilson")
    )


def check(mean, replicates=20, **bounds):
    return Check(
        "",
        {"": pd.Series(mean + np.tile([-1.0, 1.0], replicates // 2))},
        "",
        **(bounds or {"above": 0}),
    )


@pytest.mark.parametrize(
    ("checks", "verdict"),
    [
        ([check(2), check(3)], verdicts.HOLDS),
        ([check(2), check(-2)], verdicts.IN_PART),
        ([check(2), check(-2), check(0.1)], verdicts.IN_PART),
        ([check(2), check(0.1)], verdicts.OPEN),
        ([check(-2), check(0.1)], verdicts.FAILS),
        ([check(0.1)], verdicts.OPEN),
        ([check(50, replicates=4)], verdicts.TOO_FEW),
        ([], verdicts.TOO_FEW),
        ([check(2), check(-9, above=0, counts=False)], verdicts.HOLDS),
        ([check(0, above=-1, below=1)], verdicts.HOLDS),
        ([check(3, above=-1, below=1)], verdicts.FAILS),
        ([check(0.55)], verdicts.HOLDS),
        ([check(0.55)] * 10, verdicts.OPEN),  # the correction for multiplicity
    ],
)
def test_verdicts(checks, verdict):
    assert judge(checks)[0] == verdict


@pytest.mark.parametrize(("lead", "verdict"), [(0.0, verdicts.HOLDS), (-0.02, verdicts.FAILS)])
def test_claims_compare_in_pairs(lead, verdict):
    """Graphs differ far more than methods do, so only a paired test can decide."""
    difficulty = np.random.default_rng(0).uniform(0.5, 0.9, 12)
    scores = pd.concat(
        pd.DataFrame(
            {
                "experiment": "e",
                "method": method,
                "replicate": range(12),
                "accuracy": difficulty + gain,
            }
        )
        for method, gain in {"wil": lead, "lgc": 0, "mad": -0.1, "auto": 0.1}.items()
    )
    entries = {name: {"title": name} for name in scores["method"]}
    evidence = claims.Evidence(scores, {"e": "E"}, ["e"], [], {}, entries)
    found, (row,) = judge(list(claims.among_the_best(evidence)))
    assert (found, row["check"], row["estimate"]) == (
        verdict,
        "E, against lgc",
        pytest.approx(100 * lead),
    )


@pytest.mark.parametrize(
    ("alpha", "thresholds"), [(0, [0.2, 0.1102, 0.0494]), (DEFAULT_ALPHA, [0.6013, 0.4978, 0.3351])]
)
def test_thresholds(alpha, thresholds):
    assert [theory.threshold(name, 0.2, alpha) for name in theory.PROPAGATORS] == pytest.approx(
        thresholds, abs=1e-4
    )


@pytest.mark.parametrize(
    ("name", "small", "beta"), list(product(theory.PROPAGATORS, (10, 30), (0.1, 0.5)))
)
def test_closed_forms_match_a_solve_on_the_expected_graph(name, small, beta):
    classes = np.repeat([0, 1], [small, 50])
    expected = np.where(classes[:, None] == classes, 1, beta)
    degrees, power = expected.sum(axis=1), theory.PROPAGATORS[name]
    step = 0.7 * degrees[:, None] ** -power * expected * degrees ** (power - 1)
    labels = (1 - 2 * classes) * (np.arange(classes.size) % 10 == 0)
    hidden_minority = np.linalg.solve(np.eye(classes.size) - step, labels)[1]
    assert 0.1 * theory.margin(name, small / 50, beta, 0.7) == pytest.approx(hidden_minority)
    assert 0.1 * theory.solved_margin(name, small / 50, beta, 0.7) == pytest.approx(hidden_minority)


def test_latex_keeps_text_as_text():
    assert r"\$a\_\$ \textbackslash{}x 5\% \\" in to_latex(pd.DataFrame({"name": [r"$a_$ \x 5%"]}))


def test_checks_are_drawn_against_their_claimed_range():
    (scale,) = scales(judge([check(2), check(-2), check(0.1)])[1])
    start, end = scale["range"]
    supported, contradicted, undecided = (row["at"] for row in scale["checks"])
    assert 0 < contradicted[0] < contradicted[2] < start < supported[0] < supported[2] < end
    assert undecided[0] < start < undecided[2]
    assert (start, "0") in scale["ticks"]
