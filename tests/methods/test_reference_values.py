"""The paper's data table, and counts of correct nodes from independent implementations."""

import numpy as np
import pytest

from tests.benchmarks.common import reveal
from tests.real_data import NETWORKS, load_network
from wilnet.evaluation.classify import classify
from wilnet.evaluation.metrics import calibration_bins, calibration_error
from wilnet.known import Known
from wilnet.methods.wil import DEFAULT_ALPHA, leave_one_out_hits

CALLS = [("wil", {}), ("wil", {"rho": 0}), ("wil", {"rho": 1})]
CALLS += [(name, {"sweeps": 30}) for name in ("lgc", "hmn", "parw", "camlp", "mad")]


@pytest.fixture
def network(real_file, name):
    real_file(NETWORKS[name]["file"])
    return load_network(name)


def every_tenth(network):
    nodes = np.arange(0, network.graph.node_count, 10)
    return Known(network.graph.node_count, network.classes.max() + 1, nodes, network.classes[nodes])


@pytest.mark.parametrize(
    ("name", "nodes", "edges", "sizes"),
    [
        ("polblogs", 1222, 16714, [586, 636]),
        ("simmons", 1137, 24257, [225, 284, 351, 277]),
        ("caltech", 590, 12822, [43, 69, 62, 76, 96, 87, 67, 90]),
    ],
)
def test_data_table(network, nodes, edges, sizes):
    assert (network.graph.node_count, network.graph.edge_count) == (nodes, edges)
    assert np.bincount(network.classes).tolist() == sizes


@pytest.mark.parametrize(
    ("name", "rho", "correct"),
    [
        ("polblogs", 0.0, [1044, 1044, 1048, 1045, 1047, 1046, 1048, 1043]),
        ("simmons", 0.2, [838, 837, 825, 627, 696, 732, 836, 742]),
        ("caltech", 0.1, [352, 357, 308, 190, 229, 233, 337, 244]),
    ],
)
def test_hidden_nodes_predicted_correctly(network, rho, correct):
    known = every_tenth(network)
    predictions = [classify(network.graph, known, *call) for call in CALLS]
    found = [np.sum(each.classes == network.classes) - len(known) for each in predictions]
    assert found == pytest.approx(correct, abs=1)
    assert predictions[0].params["rho"] == rho


@pytest.mark.parametrize("name", ["caltech"])
def test_leave_one_out_hits(network):
    hits, _ = leave_one_out_hits(network.graph, every_tenth(network), DEFAULT_ALPHA)
    assert hits.tolist() == [39, 41, 41, 41, 40, 39, 39, 38, 37, 37, 35]


def run_auto(network, share):
    for seed in range(10):
        shown = reveal(network.classes, share, seed)
        prediction = classify(
            network.graph, Known.from_vector(shown, network.classes.max() + 1), "auto"
        )
        yield (
            prediction.probabilities.max(axis=1)[shown < 0],
            (prediction.classes == network.classes)[shown < 0],
        )


@pytest.mark.parametrize(
    ("name", "best_other"),
    [
        ("polblogs", 95.4),
        ("simmons", 82.9),
        ("caltech", 72.9),
        ("reed", 20.6),
        ("cora", 77.3),
        ("email", 49.9),
    ],
)
def test_auto_is_never_far_behind(network, best_other):
    assert (
        100 * np.mean([correct.mean() for _, correct in run_auto(network, 0.05)])
        >= best_other - 1.5
    )


@pytest.mark.parametrize("name", ["polblogs", "simmons", "caltech"])
def test_auto_is_calibrated(network):
    assert (
        np.mean([calibration_error(calibration_bins(*run)) for run in run_auto(network, 0.1)])
        <= 0.08
    )
