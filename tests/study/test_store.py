import numpy as np
import pytest

from tests.helpers import random_problem
from wilnet import WilnetError
from wilnet.study import store
from wilnet.system.files import DamagedFileError


def test_round_trip_and_damage(tmp_path):
    graph, _ = random_problem(0, nodes=300)
    store.save(
        path := tmp_path / "g.npz",
        [store.Instance(graph, np.arange(300) % 3 - 1, {"class_names": ["é"]})],
    )
    (loaded,) = store.load(path)
    assert (loaded.graph.adjacency != graph.adjacency).nnz == 0
    assert (loaded.classes[:3].tolist(), loaded.facts) == ([-1, 0, 1], {"class_names": ["é"]})
    content = path.read_bytes()
    for damaged in (b"", content[:-30], content[:5000] + b"xx" + content[5002:]):
        path.write_bytes(damaged)
        with pytest.raises(DamagedFileError):
            list(store.load(path))


def test_one_long_id_does_not_lengthen_the_others(tmp_path):
    graph, _ = random_problem(0, nodes=300)
    ids = ["é" * 1000, *map(str, range(299))]
    store.save(path := tmp_path / "g.npz", [store.Instance(graph, np.zeros(300), {}, ids=ids)])
    assert next(store.load(path)).ids == ids and path.stat().st_size < 100_000


def version_1(version=1):
    """Spelt out, so that a change to the writer cannot change what this test reads."""
    return {
        "format_version": version,
        "facts": np.frombuffer(b'[{"class_names": ["a", "b"]}]', np.uint8),
        "0/upper_counts": np.uint8([2, 0, 0]),
        "0/upper_targets": np.uint8([1, 2]),
        "0/classes": np.int16([0, -1, 1]),
        "0/weights": np.array([0.5, 2]),
    }


def test_version_1_opens(tmp_path):
    np.savez(tmp_path / "g.npz", **version_1())
    (loaded,) = store.load(tmp_path / "g.npz")
    assert loaded.graph.adjacency.toarray().tolist() == [[0, 0.5, 2], [0.5, 0, 0], [2, 0, 0]]


def test_a_newer_version_is_refused(tmp_path):
    np.savez(tmp_path / "g.npz", **version_1(store.FORMAT_VERSION + 1))
    with pytest.raises(WilnetError, match="Upgrade wilnet"):
        list(store.load(tmp_path / "g.npz"))
