"""The formulas of docs/uncertainty.md give what wilnet states, from its held-out predictions."""

import numpy as np
import pytest
from scipy import sparse

import wilnet
from wilnet.output.report import to_html
from wilnet.uncertainty import settings
from wilnet.uncertainty.covariate_shift import CovariateShift

COVERAGE = 0.9


@pytest.fixture(scope="module")
def task():
    sample = wilnet.pdcbm(500, [0.6, 0.4], mean_degree=4, out_in_ratio=0.15)
    # One further component has a single label.
    adjacency = sparse.block_diag([sample.adjacency, 1 - np.eye(3)], format="csr")
    return adjacency, dict(enumerate(sample.classes[:80].tolist())) | {500: 0}


@pytest.fixture(scope="module")
def result(task):
    return wilnet.predict(*task, "link", coverage=COVERAGE)


def test_a_label_without_a_path_to_another_is_not_held_out(result):
    held_out = result.held_out_probabilities
    assert 500 not in held_out.index and set(held_out.index) <= set(range(80))
    assert f"from {len(held_out)} held-out labels" in result.summary()


def test_a_held_out_row_does_not_depend_on_its_label(task, result):
    node, (adjacency, labels) = result.held_out_probabilities.index[0], task
    other = wilnet.predict(adjacency, labels | {node: 1 - labels[node]}, "link")
    rows = [each.held_out_probabilities.loc[node].tolist() for each in (result, other)]
    assert rows[0] == pytest.approx(rows[1], abs=1e-5)


def test_the_expected_accuracy(result):
    held_out, predicted = result.held_out_probabilities, result.status == "predicted"
    count, stated = len(held_out), held_out.max(axis=1).mean()
    accuracy = np.mean(held_out.idxmax(axis=1) == result.labels[held_out.index])
    accuracy += (
        settings.CONFIDENCE_PSEUDO_COUNT
        / (count + settings.CONFIDENCE_PSEUDO_COUNT)
        * (stated - accuracy)
    )
    accuracy += (result.confidence[predicted].mean() - stated) * settings.REAL_CONFIDENCE_GAIN
    scarcity = settings.INFLATION_LABELS / (settings.INFLATION_LABELS + count)
    inflation = settings.INFLATION_BASE + settings.INFLATION_SLOPE * (1 - accuracy) * scarcity
    k = 1.96**2 * (1 / count + 1 / predicted.sum()) * inflation
    wilson = np.sort(np.roots([1 + k, -2 * accuracy - k, accuracy**2]))
    assert result.expected_accuracy == pytest.approx((accuracy, *wilson), abs=1e-4)


def test_the_sets(result):
    held_out, predicted = result.held_out_probabilities, result.status == "predicted"
    own = sorted(held_out.at[node, result.labels[node]] for node in held_out.index)
    threshold = own[int(round((1 - COVERAGE) * (len(own) + 1), 9)) - 1]
    rows = result.probabilities[predicted]
    expected = (rows >= threshold) | rows.eq(rows.max(axis=1), axis=0)
    assert result.sets[predicted].equals(expected) and expected.all(axis=1).any()


def test_the_shares(result):
    held_out = result.held_out_probabilities[1]
    truth = (result.labels[held_out.index] == 1).astype(float)
    slope = np.clip(truth.cov(held_out) / held_out.var(), 0, 1)
    final = result.probabilities.loc[result.status == "predicted", 1].mean()
    expected = truth.mean() + slope * (final - held_out.mean())
    # A label that was not held out, although another reaches it, also counts a little.
    assert result.class_shares.at[1, "share"] == pytest.approx(expected, abs=0.005)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "topic"), [("predict", "accuracy"), ("estimate", "error")])
def test_an_interval_that_a_suspected_gap_widens_says_so(task, name, topic, monkeypatch):
    def run(p_value):
        monkeypatch.setattr(CovariateShift, "_p_values", (1.0, p_value))
        monkeypatch.setattr("wilnet.uncertainty.covariate_shift.excess_mass", lambda *_: 0.1)
        found = getattr(wilnet, name)(*task)
        return np.ptp(getattr(found, f"expected_{topic}")), to_html(found).decode()

    (usual, silent), (wider, said) = run(0.5), run(0.01)
    assert wider > usual
    assert "That interval is widened" in said and "Nothing shows that those differ" not in said
    assert "That interval is widened" not in silent and "Nothing shows that those differ" in silent
