"""Array files, and the limits and refusals that guard every reader."""

import gzip
import io
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import io as scipy_io
from scipy import sparse

from tests.expected import Expected, raises_notice
from tests.helpers import edges_of, labels_of, read
from wilnet import WilnetError
from wilnet.notices import Option

MATRIX = sparse.csr_array(np.array([[0, 2.0, 0], [2, 0, 1], [0, 1, 0]]))
EDGES = {("0", "1"): 2, ("1", "2"): 1}


@pytest.mark.parametrize("layout", ["csr", "csc", "coo"])
def test_scipy_npz(tmp_path, layout):
    sparse.save_npz(tmp_path / "g.npz", MATRIX.asformat(layout))
    assert edges_of(read(tmp_path / "g.npz")) == EDGES


def test_matlab_network_and_group(tmp_path):
    group = np.array([[1, 0], [0, 0], [0, 1.0]])
    scipy_io.savemat(
        path := tmp_path / "g.mat", {"network": MATRIX, "group": sparse.csc_array(group)}
    )
    network = read(path, label_column="group")
    assert (edges_of(network), labels_of(network)) == (EDGES, {"0": "0", "2": "1"})
    group[0, 1] = 1
    scipy_io.savemat(path, {"network": MATRIX, "group": group}, do_compression=True)
    with raises_notice("labels.list_in_cell"):
        read(path)


def test_facebook_zero_is_missing(tmp_path):
    info = np.ones((3, 7), dtype=np.uint16)
    info[:, 4] = (165, 0, 166)
    scipy_io.savemat(tmp_path / "g.mat", {"A": MATRIX, "local_info": info})
    assert labels_of(read(tmp_path / "g.mat", label_column="dorm")) == {"0": "165", "2": "166"}


def test_two_matrices_need_a_choice(tmp_path):
    np.savez(path := tmp_path / "g.npz", friends=MATRIX.toarray(), foes=np.ones((3, 3)))
    with raises_notice("files.ambiguous_part", names=["friends", "foes"], option=Option("part")):
        read(path)
    assert edges_of(read(path, part="friends")) == EDGES


def test_an_index_outside_the_matrix_is_refused(tmp_path):
    np.savez(tmp_path / "g.npz", data=[1.0], indices=[10**8], indptr=[0, 1, 1], shape=[2, 2])
    with raises_notice("files.damaged"):
        read(tmp_path / "g.npz")


class Marker:
    """Unpickling this creates a file."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_nothing_is_unpickled(tmp_path, write):
    marker = Marker(tmp_path / "unpickled")
    np.savez(tmp_path / "g.npz", adj=MATRIX.toarray(), labels=np.array([marker] * 3))
    assert Expected("files.pickled_arrays", arrays=["labels"]) in read(tmp_path / "g.npz").notes
    with pytest.raises(WilnetError, match="pickle"):
        read(write("g.gpickle", pickle.dumps(marker)))
    assert not marker.path.exists()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("root", ["graphml", "gexf"])
def test_entities_are_not_resolved(write, root, encoding):
    for value in ('"text"', f'SYSTEM "{write("other.txt", "text").as_uri()}"'):
        text = f"<!DOCTYPE {root} [<!ENTITY e {value}>]>"
        text += f'<{root}><graph><node id="a">&e;</node></graph></{root}>'
        with raises_notice("files.xml_entities"):
            read(write("g.xml", text.encode(encoding)))


@pytest.mark.parametrize(
    "text",
    [
        "*Vertices 99999999999\n",
        "%%MatrixMarket matrix coordinate pattern general\n9999999999 9999999999 1\n1 2\n",
    ],
)
def test_a_declared_node_count_is_limited(write, text):
    with raises_notice("limits.exceeded", variable="WILNET_MAX_NODES"):
        read(write("graph", text))


def test_the_unpacked_size_is_limited(write, monkeypatch):
    monkeypatch.setenv("WILNET_MAX_UNPACKED_BYTES", "100000")
    content, zipped, npz, mat = b"a b\n" * 100_000, io.BytesIO(), io.BytesIO(), io.BytesIO()
    with zipfile.ZipFile(zipped, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("edges.txt", content)
    np.savez_compressed(npz, adj=np.zeros((200, 200)))
    scipy_io.savemat(mat, {"A": np.zeros((200, 200))}, do_compression=True)
    in_two_parts = gzip.compress(content) + gzip.compress(b"c d\n")  # its trailer shows 4 bytes
    for packed in (
        gzip.compress(content),
        in_two_parts,
        *(f.getvalue() for f in (zipped, npz, mat)),
    ):
        with raises_notice("limits.exceeded", variable="WILNET_MAX_UNPACKED_BYTES"):
            read(write("packed", packed))


@pytest.mark.parametrize("nodes", [100, 2000])
def test_an_id_column_is_no_class_column(nodes):
    with raises_notice("labels.like_ids", "limits.classes"):
        read(sparse.eye_array(nodes, k=1), pd.Series([f"name {i}" for i in range(nodes)]))
