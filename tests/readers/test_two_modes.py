"""Users and films are different things, whatever their numbers."""

import networkx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.io import mmwrite

import wilnet
from tests.expected import Expected, raises_notice, warns_notice
from tests.helpers import read

USERS, FILMS = np.arange(120), np.arange(90)


@pytest.fixture(scope="module")
def ratings():
    """Users like the films of their own taste, which is their number modulo 3."""
    chances = np.where(USERS[:, None] % 3 == FILMS % 3, 0.3, 0.02)
    users, films = np.nonzero(np.random.default_rng(0).random(chances.shape) < chances)
    return pd.DataFrame({"userId": users, "movieId": films, "stars": 4, "timestamp": 964982703})


def known(ids, name):
    return pd.DataFrame({name: ids[::4], "genre": ids[::4] % 3})


@pytest.mark.parametrize(("ids", "name"), [(USERS, "userId"), (FILMS, "movieId"), (FILMS, "movie")])
def test_the_result_lists_the_side_that_the_labels_name(ratings, ids, name):
    result = wilnet.predict(ratings, known(ids, name), two_mode=True, coverage=0.9)
    table = result.to_frame(doubt=True, novelty=True)
    assert table["node"].tolist() == result.labels.index.tolist() == ids.tolist()
    assert np.mean(result.labels == ids % 3) > 0.95
    assert result.expected_accuracy.estimate > 0.85
    assert not result.uncertainty.shift.is_biased
    assert set(result.doubt.index) == set(ids[::4])


def test_ids_that_fit_both_sides_draw_a_question(ratings):
    labels = known(FILMS, "id")
    with raises_notice("ids.ambiguous_side", first="userId", second="movieId"):
        read(ratings, labels, two_mode=True)
    for given in (labels, labels.set_index("id")["genre"].to_dict()):
        assert len(read(ratings, given, two_mode=True, id_column="movieId").listed) == 90
    apart = ratings.assign(movieId=ratings["movieId"] + 1000)
    network = read(apart, labels.assign(id=labels["id"] + 1000), two_mode=True)
    assert Expected("ids.side", what="labels", side="movieId") in network.notes


def test_without_the_option_it_is_named(ratings):
    with warns_notice("graph.modes_merged"):
        read(ratings.iloc[:, :2])
    apart = pd.DataFrame({"source": ratings["userId"], "target": ratings["movieId"] + 1000})
    assert Expected("graph.two_modes_offered") in read(apart).notes
    with raises_notice(naming="two_mode"):
        read(sparse.eye_array(4, 5))


def test_both_sides_may_have_features(cli, ratings, tmp_path, monkeypatch):
    """The films' own say little; those of their viewers tell the class."""
    monkeypatch.chdir(tmp_path)
    generator = np.random.default_rng(1)
    ages = generator.normal(40, 10, 120).round(1)
    edges = pd.DataFrame({"user": generator.integers(120, size=400), "film": np.arange(400) % 200})
    truth = pd.Series(ages[edges["user"]]).groupby(edges["film"]).mean() > 40
    edges.to_csv("edges.csv", index=False)
    truth[:60].rename("old").to_csv("known.csv")
    pd.DataFrame({"user": USERS, "age": ages}).to_csv("users.csv", index=False)
    films = pd.DataFrame({"film": range(201), "length": generator.normal(90, 9, 201).round(2)})
    films.to_csv("films.csv", index=False)
    features = "--features", "users.csv", "--features", "films.csv"
    outcome = cli(
        "predict",
        "edges.csv",
        "-l",
        "known.csv",
        "--two-mode",
        *features,
        "-o",
        "a.csv",
        "--plot",
        "a.png",
    )
    assert "(201 'film' and 120 'user')" in outcome.err
    assert "missing" not in outcome.err
    labels = pd.read_csv("a.csv", index_col="node")["label"]
    assert np.mean(labels[60:200] == truth[60:]) > 0.85


def matrices(matrix, folder):
    frame = pd.DataFrame(matrix.toarray()).add_prefix("film ").add_prefix("user ", axis=0)
    frame.to_csv(folder / "named.csv")
    np.savetxt(folder / "plain.txt", frame, "%d")
    sparse.save_npz(folder / "a.npz", matrix)
    mmwrite(folder / "a.mtx", matrix)
    yield from ((each, int) for each in (matrix, matrix.toarray(), pd.DataFrame(matrix.toarray())))
    yield from (
        (each, "user {}".format) for each in (frame, frame.reset_index(), folder / "named.csv")
    )
    yield from ((folder / name, str) for name in ("plain.txt", "a.npz"))
    yield folder / "a.mtx", lambda row: str(row + 1)


def test_a_rectangular_matrix_is_a_two_mode_network(ratings, tmp_path):
    matrix = sparse.csr_array((np.ones(len(ratings), int), ratings.iloc[:, :2].to_numpy().T))
    for graph, name in matrices(matrix, tmp_path):
        network = read(graph, {name(0): "a", name(1): "b"}, two_mode=True)
        assert network.listed.tolist() == [name(user) for user in USERS.tolist()]
        assert (network.graph.adjacency[:120, 120:] != matrix).nnz == 0
    assert len(wilnet.predict(matrix, (FILMS % 3).tolist(), two_mode=True).labels) == 90
    assert len(read(matrix, {0: "a"}, two_mode=True, id_column="column").listed) == 90


def test_the_other_tasks_take_two_modes(ratings, tmp_path):
    options = {"two_mode": True, "id_column": "movieId"}
    ranked = wilnet.rank(ratings, FILMS[:24:3], **options)
    assert (len(ranked), np.mean(ranked.index[:20] % 3 == 0) > 0.9) == (82, True)
    found = wilnet.estimate(
        ratings, {film: film % 3 + film / 1000 for film in range(40)}, **options
    )
    assert found.values.index.tolist() == FILMS.tolist()
    assert np.abs(found.values - FILMS % 3)[40:].mean() < 0.4
    table = wilnet.compare(ratings, known(FILMS, "movieId"), ["wil"], two_mode=True)
    assert table["accuracy"][0] > 0.8
    tags = {film: ["abc"[film % 3], "d"][: 1 + film % 2] for film in range(30)}
    assert len(wilnet.predict(ratings, tags, multilabel=True, **options).labels) == 90
    result = wilnet.predict(ratings, known(FILMS, "movieId"), two_mode=True, only=[1, 2, 3])
    assert result.chosen.sum() == 3
    wilnet.save(result, tmp_path / "a.graphml")
    saved = networkx.read_graphml(tmp_path / "a.graphml")
    assert (saved.nodes["userId 1"], saved.nodes["1"]["mode"]) == ({"mode": "userId"}, "movieId")


def test_a_file_of_ids_is_of_the_side_that_heads_it(ratings, write):
    labels, films = known(FILMS, "movieId"), write("films.csv", "movieId\n1\n2\n3\n")
    assert read(ratings, labels, two_mode=True, only=films).only.sum() == 3
    assert len(wilnet.rank(ratings, films, two_mode=True)) == 87
    with raises_notice("ids.chosen_of_other_side", heading="userId"):
        read(ratings, labels, two_mode=True, only=write("users.csv", "userId\n1\n2\n"))


def test_matrices_as_people_keep_them(write):
    marks = write("a.csv", "site,fox,owl,elk,bat\nwood,x,X,,\nmoor,,,x,\ncave,,,,x\nhill,x,,x,\n")
    assert read(marks, two_mode=True).graph.edge_count == 6
    with raises_notice("graph.may_be_two_modes"):
        read(write("b.csv", "site,fox,owl,elk\nwood,1,1,0\nmoor,0,0,1\n"))
    narrow = pd.DataFrame({"fox": [3, 0, 1], "owl": [0, 2, 2]}, ["wood", "moor", "cave"])
    assert read(narrow, two_mode=True).listed.tolist() == ["wood", "moor", "cave"]
    with warns_notice("graph.total_as_node", name="Total"):
        read(narrow.assign(Total=narrow.sum(axis=1)), two_mode=True)
