"""The estimators, in scikit-learn's own tools."""

import pickle

import networkx
import numpy as np
import pandas as pd
import pytest
import sklearn
from sklearn.base import clone, is_classifier, is_regressor
from sklearn.calibration import CalibratedClassifierCV
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, KFold, cross_val_predict, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

import wilnet
from tests.expected import Expected, raises_notice, warns_notice
from tests.real_data import ROOT
from wilnet import NodeClassifier, NodeRegressor
from wilnet.api import dataset_cache
from wilnet.graph import Graph

EXAMPLE = ROOT / "resources/example"
EDGES = EXAMPLE / "edges.csv"
FIELDS = pd.read_csv(EXAMPLE / "all_labels.csv", index_col=0).iloc[:, 0]
CITATIONS = pd.read_csv(EXAMPLE / "citations.csv", index_col=0).iloc[:, 0]
CLUB = networkx.karate_club_graph()


def test_they_give_what_the_functions_give():
    options = {"features": EXAMPLE / "features.csv", "seed": 3}
    known, others = FIELDS[::4], FIELDS.index[1::4]
    model = NodeClassifier(EDGES, **options).fit(known.index, known)
    result = wilnet.predict(EDGES, known, **options)
    np.testing.assert_allclose(model.predict_proba(others), result.probabilities.loc[others], 1e-5)
    assert model.predict(others).tolist() == result.labels[others].tolist()
    regressor = NodeRegressor(EDGES, **options).fit(CITATIONS.index, CITATIONS)
    expected = wilnet.estimate(EDGES, CITATIONS, **options).values[others]
    np.testing.assert_allclose(regressor.predict(others), expected)
    assert is_classifier(model) and is_regressor(regressor)


@pytest.mark.parametrize("shape", [list, np.array, lambda ids: pd.DataFrame({"id": ids})])
def test_cross_validation(shape):
    model, nodes = NodeClassifier(EDGES, "wil"), shape(FIELDS.index)
    assert cross_val_score(model, nodes, FIELDS, cv=3).min() > 0.8
    assert cross_val_score(model, nodes, FIELDS, cv=3, scoring="neg_log_loss").min() > -1
    assert cross_val_predict(model, nodes, FIELDS, cv=3, method="predict_proba").shape == (150, 3)


@pytest.mark.slow
def test_a_search_sets_methods_parameters_and_options():
    grid = [{"method": ["wil"], "rho": [0, 1]}, {"method": ["lgc"], "unweighted": [True]}]
    search = GridSearchCV(NodeClassifier(EDGES), grid, cv=2, error_score="raise")
    search.fit(FIELDS.index.to_numpy(), FIELDS)
    assert len(set(search.cv_results_["mean_test_score"])) > 1
    assert clone(search.best_estimator_).get_params().items() >= search.best_params_.items()
    grid, folds = (
        {"features": [None, EXAMPLE / "features.csv"]},
        KFold(2, shuffle=True, random_state=0),
    )
    search = GridSearchCV(NodeRegressor(EDGES), grid, cv=folds).fit([*CITATIONS.index], CITATIONS)
    assert search.best_score_ > 0
    calibrated = CalibratedClassifierCV(NodeClassifier(EDGES, "wil"), cv=2)
    assert (
        calibrated.fit(FIELDS.index.to_frame(), FIELDS).score(FIELDS.index.to_frame(), FIELDS) > 0.8
    )


def test_work_without_labels_is_done_once(monkeypatch):
    done, memo, read = [], Graph.memo, dataset_cache.read_dataset

    def counted(graph, key, compute):
        return memo(graph, key, lambda: done.append(key) or compute())

    monkeypatch.setattr(Graph, "memo", counted)
    monkeypatch.setattr(dataset_cache, "read_dataset", lambda *a: done.append("read") or read(*a))
    graph = networkx.from_pandas_edgelist(pd.read_csv(EDGES))
    cross_val_score(NodeClassifier(graph, "spectral"), FIELDS.index.to_numpy(), FIELDS, cv=3)
    assert len(done) == len(set(done)) > 2


def test_a_graph_that_has_changed_is_read_again(write):
    graph, file = networkx.path_graph(6), write("e.csv", "0,1\n1,2\n3,4\n4,5\n")
    graph.remove_edge(2, 3)
    models = [NodeClassifier(each, "hmn").fit([0, 5], [*"ab"]) for each in (graph, file)]
    graph.remove_edge(1, 2), graph.add_edge(2, 3), write("e.csv", "0,1\n2,3\n3,4\n4,5\n\n")
    for model in models:
        assert [*model.predict([2]), *model.fit([0, 5], [*"ab"]).predict([2])] == ["a", "b"]


@pytest.mark.parametrize("y", [[7, -1, -1, 9], [7.0, -1, np.nan, 9], ["7", -1, None, "9"]])
def test_minus_one_is_unlabelled(y):
    model = NodeClassifier(CLUB, "wil").fit([0, 1, 32, 33], y)
    assert model.classes_.tolist() == model.predict([1, 32]).tolist() == [y[0], y[-1]]
    assert model.score([0, 1, 32, 33], y) == 1


def test_options_are_attributes_and_unknown_is_obeyed():
    model = NodeClassifier(CLUB, "wil", rho=0.3, unknown=["?"])
    model.rho += 0.2
    model.fit([0, 1, 33], ["a", "?", "b"])
    assert (model.result_.params["rho"], model.classes_.tolist()) == (0.5, ["a", "b"])
    regressor = NodeRegressor(networkx.path_graph(40), unknown=[-999])
    assert regressor.fit(range(0, 40, 2), [*range(19), -999]).predict([38]) > 0
    with warns_notice("labels.marker_as_class", text="-1"):
        model.fit([0, 1, 33], np.array(["a", -1, "b"]))


@pytest.mark.parametrize(
    ("codes", "dropped"),
    [((-1, 0, 1), None), ((0, -1, 1), None), ((-2, -1, 3), None), ((0, 1, -1), "biology")],
)
def test_minus_one_among_real_classes_draws_a_warning(codes, dropped):
    y = FIELDS.map(dict(zip(["biology", "economics", "physics"], codes, strict=True)))
    if dropped:  # so that -1 is the majority
        y = y.drop(FIELDS.index[dropped == FIELDS][10:])
        assert (y == -1).mean() > 0.5
    with warns_notice("estimators.minus_one"):
        NodeClassifier(EDGES, "wil").fit(y.index, y)
    assert len(NodeClassifier(EDGES, "wil", unknown=-1).fit(y.index, y).classes_) == 2
    assert len(NodeClassifier(EDGES, "wil").fit(y.index, y + 2).classes_) == 3


@pytest.mark.parametrize("share", [0.6, 0.9])
def test_minus_one_for_most_nodes_at_random_draws_none(share):
    for seed in range(5):
        is_hidden = np.random.default_rng(seed).random(150) < share
        y = np.where(is_hidden, -1, FIELDS == "physics")
        assert NodeClassifier(EDGES, "lgc").fit(FIELDS.index, y).classes_.tolist() == [0, 1]


def test_out_of_fold_probabilities_as_the_docstring_advises():
    X, y = FIELDS.index.to_numpy(), np.where(np.arange(150) % 3, -1, FIELDS == "physics")
    model, advice = NodeClassifier(EDGES, "hmn"), "X[y != -1], y[y != -1]"
    assert advice in NodeClassifier.__doc__
    assert cross_val_predict(model, X, y, cv=2, method="predict_proba").shape == (150, 3)
    found = cross_val_predict(model, X[y != -1], y[y != -1], cv=5, method="predict_proba")
    assert found.shape == (50, 2) and np.mean(found.argmax(axis=1) == y[y != -1]) > 0.7


def test_a_classifier_has_nested_parameters():
    given, X = SVC(), FIELDS.index.to_numpy()
    model = NodeClassifier(EDGES, given, C=5)
    search = GridSearchCV(model, {"method__C": [1e-6, 1]}, cv=2, error_score="raise").fit(X, FIELDS)
    weak, strong = search.cv_results_["mean_test_score"]
    assert weak < 0.5 < 0.8 < strong
    assert clone(model).method is not given and model.set_params(method__C=3).method.C == 3
    assert (model.get_params()["method__C"], given.C) == (3, 1)
    assert "method__C" not in model.get_params(deep=False)
    model.set_params(method__svc__C=7, method=make_pipeline(SVC()))
    assert clone(model).method[-1].C == 7
    with raises_notice("options.unknown", name="method__C"):
        NodeClassifier(EDGES, "wil", method__C=3).fit(X, FIELDS)


def test_a_clone_keeps_the_request_for_weights():
    X, y = np.arange(34), np.array([CLUB.nodes[node]["club"] for node in CLUB])
    y[1] = y[-1]  # so one of the two tested nodes is wrong
    folds = [(np.arange(2, 34), np.arange(2))]
    with sklearn.config_context(enable_metadata_routing=True):
        model = clone(NodeClassifier(CLUB, "hmn").set_score_request(sample_weight=True))
        weights = {"sample_weight": np.arange(34) * 2 + 1.0}
        assert cross_val_score(model, X, y, cv=folds, params=weights).tolist() == [0.25]
    assert model.graph is CLUB


def test_minus_one_is_a_value():
    model = NodeRegressor(networkx.path_graph(40)).fit(range(0, 40, 2), np.arange(20) - 5.0)
    assert model.predict([8]) == [-1]


@pytest.mark.slow
def test_a_pickle_predicts_and_fits_again():
    classifier = NodeClassifier(EDGES).fit(FIELDS.index[::4], FIELDS[::4])
    for model, y in (
        (classifier, FIELDS[::4]),
        (NodeRegressor(EDGES).fit(CITATIONS.index, CITATIONS), CITATIONS),
    ):
        other, expected = pickle.loads(pickle.dumps(model)), model.predict(FIELDS.index).tolist()
        assert other.predict(FIELDS.index).tolist() == expected
        assert clone(other).fit(y.index, y).predict(FIELDS.index).tolist() == expected


def test_nodes_that_no_label_reaches_get_the_shares():
    model = NodeClassifier(networkx.Graph([(0, 1), (1, 2), (3, 4)]), "wil").fit([0, 1, 2], [*"bba"])
    with warns_notice("estimators.absent_ids", count=1):
        assert model.predict([3, 9]).tolist() == ["b", "b"]
        np.testing.assert_allclose(model.predict_proba([3, 9]), [[1 / 3, 2 / 3]] * 2)


def test_two_modes_and_tuples():
    known = pd.read_csv(EXAMPLE / "author_fields.csv", index_col=0).iloc[:, 0]
    known = known[known.index.isin(pd.read_csv(EXAMPLE / "authors.csv")["author"])]
    model = NodeClassifier(EXAMPLE / "authors.csv", two_mode=True).fit(known.index, known)
    expected = wilnet.predict(EXAMPLE / "authors.csv", known, two_mode=True, id_type=int)
    expected = expected.labels.dropna()
    assert model.predict(expected.index).tolist() == expected.tolist()
    grid = NodeClassifier(networkx.grid_2d_graph(3, 3), "wil").fit([(0, 0), (2, 2)], [*"ab"])
    assert grid.predict([(0, 1)]) == ["a"]


def test_the_attribute_that_holds_the_classes_is_no_feature():
    graph, classes = CLUB.copy(), [CLUB.nodes[node]["club"] for node in CLUB]
    networkx.set_node_attributes(graph, {node: node % 5 / 2 for node in graph}, "age")
    with warns_notice("features.leak", name="club", what="a class"):
        NodeClassifier(graph, features=True).fit(range(34), classes)
    model = NodeClassifier(graph, features=True, label_column="club").fit(range(34), classes)
    assert [facts["name"] for facts in model.result_.dataset.feature_facts] == ["age"]


@pytest.mark.parametrize(
    ("options", "X", "y", "message"),
    [
        (
            {"directd": True},
            [0, 33],
            [0, 1],
            Expected("options.unknown", caller="NodeClassifier", hint=" Did you mean 'directed'?"),
        ),
        ({}, "01", [0, 1], "estimators.not_a_sequence"),
        ({}, range(34), np.arange(34) / 4, "labels.measurements"),
        ({}, np.ones((2, 3)), [0, 1], "estimators.not_a_vector"),
        ({}, ["p", "q"], [0, 1], "estimators.no_ids"),
        ({}, [0, 33], [-1, 1], "estimators.too_few_classes"),
        ({}, [0, 0, 33], [0, 1, 1], Expected("estimators.conflicting_y", ids=[0])),
        ({}, [0, 33], [0], Expected("estimators.lengths_differ", y_length=1)),
    ],
)
def test_bad_input(options, X, y, message):
    model = NodeClassifier(CLUB, **options)
    with raises_notice(message):
        model.fit(X, y)
    with pytest.raises(NotFittedError):
        model.predict([0])
