import networkx
import numpy as np
import pytest
from scipy import sparse
from threadpoolctl import threadpool_limits

import wilnet
from tests.helpers import first_labels, perturbed
from wilnet.evaluation.classify import classify
from wilnet.known import Known
from wilnet.methods.auto import bases, learners
from wilnet.methods.auto.learners.base import base_learner
from wilnet.methods.auto.meta_learners import fit_logistic
from wilnet.methods.auto.stacking import OutOfFold
from wilnet.solvers.ridge import Block, bayesian_ridge


def hit_rate(graph, truth, count, method="auto"):
    known = Known(truth.size, truth.max() + 1, np.arange(count), truth[:count])
    return np.mean((classify(graph, known, method).classes == truth)[count:])


@pytest.mark.slow
def test_roles_are_learned():
    graph = networkx.barabasi_albert_graph(600, 3, seed=0)
    order = np.random.default_rng(0).permutation(600)
    graph = wilnet.Graph(networkx.to_scipy_sparse_array(graph, order.tolist(), dtype=float))
    truth = np.digitize(graph.degrees, [3.5, 5.5])
    assert hit_rate(graph, truth, 60) > 0.9 > 0.6 > hit_rate(graph, truth, 60, "wil")


def test_classes_that_show_only_in_whom_a_node_links_to():
    generator = np.random.default_rng(0)
    truth, taste = generator.integers(2, size=(2, 600))
    chances = np.where(taste[:, None] == truth, 0.04, 0.004)
    graph, _ = wilnet.graph.from_matrix(sparse.csr_array(generator.random((600, 600)) < chances))
    assert hit_rate(graph, truth, 60) > 0.85


def test_noise_and_a_random_direction_cost_little():
    costs = []
    for seed in range(3):
        sample = wilnet.pdcbm(1000, mean_degree=8, seed=seed)
        generator = np.random.default_rng(seed)
        misled = perturbed(sample.graph, generator, noise_features=50, random_direction=True)
        costs.append(
            hit_rate(sample.graph, sample.classes, 80) - hit_rate(misled, sample.classes, 80)
        )
    assert np.mean(costs) < 0.01


@pytest.mark.parametrize("labels", [30, 400])
def test_a_useless_block_drops_out_of_the_ridge(labels):
    generator = np.random.default_rng(0)
    useful, useless = generator.normal(size=(2000, 2)), generator.normal(size=(2000, 100))
    truth = (useful[:, 0] > 0).astype(int)
    known = Known(2000, 2, np.arange(labels), truth[:labels])
    apart = bayesian_ridge([Block(useful), Block(useless)], known)
    together = bayesian_ridge([Block(np.hstack([useful, useless]))], known)
    hits = [np.mean(scores.argmax(axis=1) == truth) for scores in (apart, together)]
    assert hits[0] > 0.88
    assert hits[0] > hits[1] + 0.03


def test_the_meta_learner_recovers_true_weights_and_ignores_a_liar():
    generator = np.random.default_rng(0)
    logits = generator.normal(size=(4000, 3, 3))
    classes = (logits @ [1.5, 0.5, -1] + generator.gumbel(size=(4000, 3))).argmax(axis=1)
    uniform = np.zeros((4000, 3))
    rows = OutOfFold(nodes=np.arange(4000), targets=classes, predictions=logits, baseline=uniform)
    weights = fit_logistic([learners.linear.adjacency_ridge] * 3, rows).weights
    assert weights[0] / weights[1] == pytest.approx(3, rel=0.15)
    assert weights[2] == 0


def test_a_base_learner_takes_one_definition_and_one_registration(monkeypatch):
    sample = wilnet.pdcbm(300, mean_degree=40, out_in_ratio=1)

    @base_learner("answers", "a list of the answers")
    def answers(train):
        return (
            3
            * (sample.classes[:, None] == sample.classes[train.known.nodes])
            @ (train.known.rows / train.known.counts)
        )

    monkeypatch.setitem(learners.REGISTRY, answers, {learners.CLASSES})
    result = wilnet.predict(sample.adjacency, dict(enumerate(sample.classes[:60].tolist())))
    assert max(result.params["weights"].items(), key=lambda item: item[1])[0] == "answers"
    assert result.expected_accuracy.estimate > 0.9
    assert "Evidence for it: a list of the answers" in str(result.explain(100))


def test_params_keep_their_released_keys_and_users_read_plain_titles():
    sample = wilnet.pdcbm(300, mean_degree=10, out_in_ratio=1)
    labels = dict(enumerate(sample.classes[:80].tolist()))
    result = wilnet.predict(sample.adjacency, labels, "ridge")
    assert result.params["recipes"] == {"all that describes a node, taken together": 1}
    assert result.explain(100).evidence.index[1] == bases.title(bases.JOINT) != bases.JOINT
    result.params.update(weights={"joint": 1, "link": 0})
    assert bases.title(bases.JOINT) in result.summary()


def test_no_two_bases_share_a_title():
    keys = [key for name, key in vars(bases).items() if name.isupper() and isinstance(key, str)]
    assert len({bases.title(key) for key in keys}) == len(keys)


def test_threads_change_no_bit_with_features(monkeypatch):
    sample, generator = wilnet.pdcbm(600), np.random.default_rng(0)
    tags = generator.random((600, 400)) < 0.03 + 0.02 * (
        np.arange(400) % 2 == sample.classes[:, None]
    )
    results = []
    for threads in (1, 2):
        monkeypatch.setenv("OMP_NUM_THREADS", str(threads))
        graph = wilnet.Graph(sample.adjacency)
        graph.features = np.hstack([tags, tags.cumsum(axis=1)[:, -60:]], dtype=np.float32)
        with threadpool_limits(threads):
            results.append(classify(graph, first_labels(sample, 80), "auto").probabilities)
    assert np.array_equal(*results)


@pytest.mark.parametrize(
    ("name", "shape", "fill", "message"),
    [
        ("link", (34, 2), 0.0, "share a name"),
        ("mine", (34,), 0.0, "'mine' must return"),
        ("mine", (5, 2), 0.0, "'mine' must return"),
        ("mine", (34, 2), -np.inf, "'mine' must return finite"),
    ],
)
def test_a_slip_in_a_new_base_learner_is_named(monkeypatch, name, shape, fill, message):
    mine = base_learner(name, "my own")(lambda train: np.full(shape, fill))
    monkeypatch.setitem(learners.REGISTRY, mine, {learners.CLASSES})
    with pytest.raises(ValueError, match=message):
        wilnet.predict(networkx.karate_club_graph(), {0: "a", 1: "a", 32: "b", 33: "b"})
