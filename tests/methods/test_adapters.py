"""The classifiers of scikit-learn and scikit-network, run as methods without a wrapper."""

import pickle
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from sklearn.ensemble import ExtraTreesClassifier, ExtraTreesRegressor
from sklearn.linear_model import LogisticRegression
from sklearn.multiclass import OneVsRestClassifier, OutputCodeClassifier
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.semi_supervised import LabelSpreading
from sklearn.svm import SVC, SVR, LinearSVC

import wilnet
from tests.helpers import random_problem
from tests.real_data import ROOT
from wilnet import methods
from wilnet.evaluation.classify import classify
from wilnet.evaluation.validation import classify_tuned
from wilnet.methods import _adapters
from wilnet.representations.spectral import multiscale_embeddings
from wilnet.study.fingerprint import source_files

TREES = "sklearn.ensemble:ExtraTreesClassifier"
CLUB = nx.karate_club_graph()
KNOWN = {node: CLUB.nodes[node]["club"] for node in (0, 1, 3, 5, 26, 30, 32, 33)}


def problem(classes=3, form=np.asarray):
    graph, known = random_problem(0, nodes=60, classes=classes)
    features = np.random.default_rng(0).normal(size=(60, 5))
    return replace(graph, features=form(features)), known, np.setdiff1d(range(60), known.nodes)


def wide_indices(features):
    rows = sparse.csr_array(features)
    rows.indices, rows.indptr = rows.indices.astype(np.int64), rows.indptr.astype(np.int64)
    return rows


@pytest.mark.parametrize("form", [np.asarray, wide_indices])
@pytest.mark.parametrize("classes", [2, 3, 4])
@pytest.mark.parametrize(
    "model",
    [
        LogisticRegression(),
        LinearSVC(random_state=0),
        GaussianNB(),
        SVC(kernel="linear", decision_function_shape="ovo"),
        make_pipeline(StandardScaler(copy=False), LinearSVC(random_state=0)),
    ],
    ids=lambda model: type(model).__name__,
)
def test_the_labels_are_those_of_the_classifier_on_the_features(model, classes, form, monkeypatch):
    monkeypatch.setattr(_adapters, "MAX_DENSE_VALUES", 125)
    graph, known, hidden = problem(classes, form)
    ranked, old_numbers = known.by_frequency()
    features = problem()[0].features
    found = classify(graph, known, model)
    own = pickle.loads(pickle.dumps(model)).fit(features[known.nodes], ranked.classes)
    assert np.array_equal(found.classes[hidden], old_numbers[own.predict(features[hidden])])
    assert not hasattr(model, "classes_")
    assert np.array_equal(sparse.csr_array(graph.features).toarray(), features)


def test_without_features_it_is_fitted_on_the_embedding():
    graph, known = random_problem(0)
    embedded = replace(graph, features=multiscale_embeddings(graph)[1])
    found, expected = (classify(each, known, LogisticRegression) for each in (graph, embedded))
    assert np.array_equal(found.probabilities, expected.probabilities)


def test_a_classifier_with_only_labels_works():
    graph, known, _ = problem()
    found = classify(graph, known, OutputCodeClassifier(LinearSVC()))
    assert set(found.probabilities.ravel()) == {0, 1}


def test_a_semi_supervised_classifier_sees_the_unlabelled_nodes():
    graph, known, hidden = problem()
    labels = np.where(known.indicator.any(axis=1), known.indicator.argmax(axis=1), -1)
    own = LabelSpreading(gamma=1).fit(graph.features, labels).predict_proba(graph.features)
    found = classify(graph, known, LabelSpreading, {"gamma": 1})
    assert np.allclose(found.probabilities[hidden], own[hidden], atol=1e-3)


@pytest.mark.parametrize("kept", [[0, 2], [1]])
def test_an_absent_class_is_never_predicted(kept):
    graph, known, _ = problem()
    fewer = known.without(np.flatnonzero(~np.isin(known.classes, kept)))
    found = classify(graph, fewer, LinearSVC)
    assert np.flatnonzero(found.probabilities.any(axis=0)).tolist() == kept


def test_random_state_is_the_seed_unless_it_is_given():
    graph, known, _ = problem(form=wide_indices)

    def run(method, seed, **params):
        return classify(graph, known, method, params, seed).probabilities.tolist()

    first = run(TREES, 1, n_estimators=3)
    assert first == run(TREES, 2, n_estimators=3, random_state=1) != run(TREES, 2, n_estimators=3)
    assert first == run(make_pipeline(ExtraTreesClassifier(3)), 1)
    assert first == run(ExtraTreesClassifier(3, random_state=1), 2)


def test_parameters_are_tuned():
    graph, known, _ = problem()
    graph.features[known.nodes, 0] = 100 * known.classes
    found = classify_tuned(graph, known, KNeighborsClassifier, {}, {"n_neighbors": [9, 1]})
    assert found.params == {"n_neighbors": 1}


@pytest.mark.parametrize(
    ("method", "params", "message"),
    [
        (TREES, {"n_estimator": 3}, "Did you mean 'n_estimators'"),
        (make_pipeline(SVC()), {"svc__gama": 3}, "Did you mean 'svc__gamma'"),
        (TREES, {"n_estimators": -1}, "ExtraTreesClassifier failed on the spectral.*n_estimators"),
        (KNeighborsClassifier(20), {}, "with 8 known labels. ValueError: Expected n_neighbors"),
        (OneVsRestClassifier, {}, "missing a required.*'estimator'"),
        (ExtraTreesRegressor(), {}, "is no method.*or a classifier of scikit-learn"),
        (make_pipeline(SVR()), {}, "is no method"),
        (Pipeline, {}, "is no method"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_errors_name_their_cause(method, params, message):
    with pytest.raises(wilnet.WilnetError, match=message):
        wilnet.predict(CLUB, KNOWN, method=method, **params)


def test_a_step_may_be_named_like_an_option():
    model = Pipeline([("features", FunctionTransformer(lambda x: x)), ("last", GaussianNB())])
    features = np.array([[CLUB.nodes[node]["club"] == "Officer"] for node in CLUB], dtype=float)
    features += np.random.default_rng(0).normal(0, 0.01, features.shape)
    result = wilnet.predict(CLUB, KNOWN, method=model, features=features)
    assert pickle.loads(pickle.dumps(result)).labels.to_dict() == dict(CLUB.nodes(data="club"))


def test_an_ensemble_is_one_method_and_its_result_can_be_pickled():
    forest = ExtraTreesClassifier(5)
    assert "ExtraTreesClassifier(n_estimators=5)" in set(wilnet.compare(CLUB, KNOWN, forest).method)
    pickle.dumps(wilnet.predict(CLUB, KNOWN, method=forest))


def test_the_command_takes_a_classifier(cli):
    example = ROOT / "resources/example"
    files = (example / "edges.csv", "-l", example / "known.csv")
    outcome = cli("predict", *files, "-m", TREES, "--param", "n_estimators=7")
    assert f"Method: {TREES} (n_estimators 7)" in outcome.out + outcome.err


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # PageRankClassifier forks
@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("DiffusionClassifier", {"n_iter": 3}),
        ("PageRankClassifier", {"damping_factor": 0.5}),
        ("Propagation", {"n_iter": 20}),
        ("NNClassifier", {"n_neighbors": 1}),
    ],
)
def test_the_labels_are_those_of_scikit_network(name, params):
    kind = getattr(pytest.importorskip("sknetwork.classification"), name)
    graph, known = random_problem(0, nodes=60, weighted=False)
    known = known.by_frequency()[0]
    labels = dict(zip(known.nodes, known.classes, strict=True))
    own = kind(**params).fit_predict(sparse.csr_matrix(graph.adjacency), labels)
    hidden = np.setdiff1d(range(60), known.nodes)
    for method, given in ((f"sknetwork.classification:{name}", params), (kind(**params), {})):
        assert np.array_equal(classify(graph, known, method, given).classes[hidden], own[hidden])


def test_only_the_jobs_of_other_peoples_methods_depend_on_the_adapters():
    def files(job, method):
        found = source_files(f"wilnet.study.jobs.{job}", *methods.source_modules(method))
        return {"/".join(path.parts[-2:]) for path in found}

    used = {"methods/_adapters.py", "representations/spectral.py"}
    assert used <= files("evaluate", TREES) & files("predict", "wil")
    assert not used & (files("evaluate", "wil") | files("evaluate", "lgc"))
    assert "_adapters" not in methods.builtin_names()
