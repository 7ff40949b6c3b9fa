import numpy as np
import pytest
from numpy.testing import assert_allclose

from wilnet import WilnetError, pdcbm
from wilnet.simulation.setting import Setting


@pytest.mark.parametrize(
    "model",
    [
        {},
        {"unpopular_share": 0.9},
        {"out_in_ratio": 4},
        {
            "class_shares": (0.1, 0.3, 0.6),
            "popularity": np.random.default_rng(0).lognormal(0, 0.7, 40_000),
        },
    ],
)
def test_degrees_and_block_densities_meet_their_expectations(model):
    sample = pdcbm(40_000, mean_degree=10, **model)
    truth, members = sample.truth, np.eye(sample.truth.class_shares.size)[sample.classes]
    assert_allclose(members.mean(axis=0), truth.class_shares, atol=0.01)
    assert sample.graph.degrees.mean() == pytest.approx(10, rel=0.04)

    totals = truth.popularity @ members
    expected = truth.block_matrix * (
        np.outer(totals, totals) - np.diag(truth.popularity**2 @ members)
    )
    found = members.T @ sample.adjacency @ members
    assert (np.abs(found - expected) < 4 * np.sqrt(2 * expected)).all()

    degrees = truth.popularity * (truth.block_matrix @ totals)[sample.classes]
    residuals = (sample.graph.degrees - degrees) / np.sqrt(degrees)
    assert residuals.mean() == pytest.approx(0, abs=0.03)
    assert residuals.var() == pytest.approx(1, abs=0.04)


def test_each_pair_has_its_own_probability():
    popularity = np.array([1, 0.9, 0.6, 0.45, 0.2, 0.1])
    samples = [
        pdcbm(6, mean_degree=1.4, out_in_ratio=1, popularity=popularity, seed=s)
        for s in range(1500)
    ]
    expected = (
        samples[0].truth.block_matrix[0, 0] * np.outer(popularity, popularity) * (1 - np.eye(6))
    )
    assert_allclose(np.mean([s.adjacency.toarray() for s in samples], axis=0), expected, atol=0.045)


def test_wrong_labels_are_uniform_over_the_other_classes():
    sample = pdcbm(60_000, [0.25] * 4, label_reliability=0.7)
    shifts = np.bincount((sample.shown - sample.classes) % 4) / 60_000
    assert_allclose(shifts, [0.7, 0.1, 0.1, 0.1], atol=0.01)


def test_the_seed_decides_everything():
    first, again, other = (pdcbm(seed=seed).adjacency for seed in (1, 1, 2))
    assert (first != again).nnz == 0
    assert (first != other).nnz > 0


def test_imbalance_gives_the_papers_shares():
    assert Setting(imbalance=0.4).class_shares == pytest.approx([0.1, 0.9])
    assert sum(Setting(imbalance=0.3, classes=5).class_shares) == pytest.approx(1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"nodes": 50, "unpopular_share": 0.9}, "above 1"),
        ({"class_shares": (0.5, 0.6)}, "add up to 1"),
        ({"label_reliability": 1.2}, "label_reliability"),
        ({"mean_degree": -1}, "mean_degree"),
        ({"popularity": [1, 2]}, "one per node"),
    ],
)
def test_impossible_parameters(arguments, message):
    with pytest.raises(WilnetError, match=message):
        pdcbm(**arguments)
