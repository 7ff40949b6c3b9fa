"""The neural baselines, and the kept scores of the standard suite."""

from dataclasses import fields

import numpy as np
import pandas as pd
import pytest
import yaml

import wilnet
from tests.real_data import ROOT
from tests.workflow.project import plan_of, tiny_config
from wilnet import methods
from wilnet.study import running, store
from wilnet.study.config.schema import ConfigError, definitions
from wilnet.study.jobs import evaluate
from wilnet.study.jobs.simulate import generate
from wilnet.study.kept_scores import kept_file, kept_rows
from wilnet.study.planning.environments import check_libraries
from wilnet.study.planning.reuse import point_identities, reused
from wilnet.study.planning.settings import Settings
from wilnet.study.sources import SOURCES
from wilnet.study.trials import Replicate

# PyTorch's libraries warn of one another as they load, and one process should load them.
pytestmark = [
    pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning"),
    pytest.mark.xdist_group("pytorch"),
]
# Node4All's accuracies on Cora's public split (KDD 2026).
REFERENCES = {"mlp": 55.8, "gcn": 81.1, "sage": 80.1, "gat": 79.6, "appnp": 81.5}


@pytest.mark.parametrize("name", methods.NEURAL_METHODS)
def test_a_baseline_learns_stops_early_and_repeats(pytorch, name):
    data = generate("pdcbm", {"nodes": 300, "features": 8, "feature_signal": 3}, 0, 0)
    trial = Replicate(0, 0, None).trial(data, {"known": 0.2, "validation": 0.2})
    definition = {"method": name, "params": {"patience": 10}}
    first, again = (running.predict(trial, definition, data.graph) for _ in range(2))
    assert np.array_equal(first.probabilities, again.probabilities)
    assert np.mean((first.classes == data.classes)[trial.test]) > 0.85
    assert first.params["epoch"] < 200 and running.uses_validation(definition)


def test_a_baseline_labels_a_network_without_features_or_validation_nodes(pytorch):
    edges, known = (ROOT / f"resources/example/{name}.csv" for name in ("edges", "known"))
    result = wilnet.predict(edges, known, "gcn", epochs=30)
    truth = pd.read_csv(ROOT / "resources/example/all_labels.csv", index_col=0)["field"]
    assert (result.labels == truth).mean() > 0.8


def test_the_schema_has_the_recipes_parameters(pytorch):
    from wilnet.peers.neural import Recipe

    assert {field.name for field in fields(Recipe)} | {"seed"} == set(
        definitions("parameters")["gcn"]
    )


def test_they_join_no_comparison_unasked_and_have_a_grid():
    assert not set(methods.NEURAL_METHODS) & set(methods.builtin_names())
    plan = plan_of(tiny_config() | {"methods": {"gat": {"tune": True, "params": {"layers": 3}}}})
    assert set(plan.study.methods["gat"]["tune"]) == {"dropout", "normalise", "residual"}


def test_without_pytorch_the_error_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(methods, "has_pytorch", lambda: False)
    with pytest.raises(ConfigError, match=r"pip install '\.\[gcn\]'"):
        check_libraries("mine", {"method": "gcn"})
    with pytest.raises(ConfigError, match="only 10 replicates are kept"):
        check_libraries("mine", {"method": "gcn"}, 10)
    with pytest.raises(wilnet.WilnetError, match=r"pip install '\.\[gcn\]'"):
        methods.load("gcn")


def kept(plan, experiment, method):
    (identity,) = point_identities(plan, experiment, method)
    replicates = plan.experiments[experiment].replicates_of(method)
    return pd.DataFrame([kept_rows(kept_file())[identity, each] for each in replicates])


@pytest.fixture(scope="module")
def plan():
    return plan_of(tiny_config())


def test_the_whole_suite_is_kept(plan):
    experiments = plan.study.suites["standard"].experiments
    assert len(experiments) == 6
    for each in experiments:
        for method in each.methods:
            assert reused(plan, each.name, method)["replicates"] == list(range(each.replicates))


@pytest.mark.parametrize("name", REFERENCES)
def test_on_cora_a_baseline_is_within_a_point_of_its_reference(plan, name):
    accuracy = kept(plan, "standard_cora", name)["accuracy"].astype(float)
    assert 100 * accuracy.mean() >= REFERENCES[name] - 1


@pytest.mark.parametrize(
    ("changes", "entry", "count"),
    [
        ({}, {}, 10),
        ({}, {"metric": "log_loss", "methods": {"gcn": {"title": "Theirs"}}}, 10),
        ({}, {"sweeps": {"label_noise": [0]}}, 10),
        ({"seed": 1}, {}, 0),
        ({"reuse_scores": False}, {}, 0),
        ({"datasets": {"texas": {"catalogue": "texas", "directed": True}}}, {}, 0),
        ({}, {"split": {"published": True, "validation": 0}}, 0),
        ({}, {"split": {"known": 0.1}}, 0),
        ({}, {"setting": {"label_noise": 0.1}}, 0),
        ({}, {"methods": {"gcn": {"params": {"width": 16}}}}, 0),
        ({}, {"methods": {"gcn": {"tune": True}}}, 0),
        ({}, {"breakdown": ["degree"]}, 0),
        ({}, {"metric": "seconds"}, 0),
        ({}, {"metric": "sklearn.metrics:log_loss"}, 0),
    ],
)
def test_a_score_is_used_only_if_all_that_decides_it_is_the_same(changes, entry, count):
    own = {"data": ["texas"], "split": "published", "methods": ["gcn"], "replicates": 12} | entry
    plan = plan_of(tiny_config() | changes | {"experiments": {"own": own}})
    assert len(reused(plan, "own_texas", "gcn").get("replicates", ())) == count


def rerun(plan, data, method, real_file, folder):
    name, network = f"standard_{data}", plan.study.networks[data]
    files = {role: real_file(file) for role, file in network.published_files.items()}
    store.save(folder / "graph.npz", [SOURCES[network.source](**files, **network.options)])
    settings = Settings(plan).evaluate(name, method)
    paths = {role: str(folder / role) for role in ("scores", "timings")}
    evaluate.run(
        graph=str(folder / "graph.npz"),
        experiment=name,
        replicate=1,
        method=method,
        predictions=[],
        **paths,
        **{key: yaml.safe_load(word) for key, word in settings.items() if key != "code"},
    )
    found, expected = pd.read_table(paths["scores"]).iloc[0], kept(plan, name, method).iloc[1]
    return [(found[key], float(expected[key])) for key in ("accuracy", "log_loss")]


@pytest.mark.parametrize("data", ["cora", "chameleon_filtered"])
@pytest.mark.parametrize("method", ["wil", "lgc", "hmn", "parw", "camlp", "mad", "auto"])
def test_a_kept_score_still_agrees(plan, data, method, real_file, tmp_path):
    """If this fails after a change to a method, refresh its scores with scripts/keep_scores.py."""
    for found, expected in rerun(plan, data, method, real_file, tmp_path):
        assert found == pytest.approx(expected, abs=0.006 if method == "auto" else 1e-5)


@pytest.mark.parametrize("method", methods.NEURAL_METHODS)
def test_a_kept_neural_score_still_agrees(plan, method, pytorch, real_file, tmp_path):
    """Another processor rounds differently, which can move the epoch at which training stops."""
    (found, expected), _ = rerun(plan, "cora", method, real_file, tmp_path)
    assert found == pytest.approx(expected, abs=0.01)
