"""Where the user drew the nodes, and what the weights were called, are kept for the report."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from wilnet.readers import read_dataset

NAN = np.nan
FILES = {
    "g.gexf": '<gexf xmlns:viz="v"><graph><nodes><node id="a"><viz:position x="1" y="-2"/></node>'
    '<node id="b"/><node id="c"><viz:position x="3" y="-4"/></node></nodes>'
    '<edges><edge source="a" target="b"/></edges></graph></gexf>',
    "g.graphml": '<graphml xmlns:y="y"><graph><node id="a"><data><y:ShapeNode>'
    '<y:Geometry x="1" y="2"/></y:ShapeNode></data></node><node id="b"/><node id="c"><data>'
    '<y:ShapeNode><y:Geometry x="3" y="4"/></y:ShapeNode></data></node>'
    '<edge source="a" target="b"/></graph></graphml>',
    "g.gml": "graph [ node [ id 1 graphics [ x 1 y 2 ] ] node [ id 2 graphics [ w 1 ] ] "
    "node [ id 3 graphics [ x 3 y 4 ] ] edge [ source 1 target 2 ] ]",
    "g.net": '*Vertices 3\n1 "a" 1 2\n2 "b" ic Red\n3 "c" 3 4 0.5\n*Edges\n1 2\n',
    "g.json": '{"elements": {"nodes": [{"data": {"id": "a"}, "position": {"x": 1, "y": 2}}, '
    '{"data": {"id": "b"}}, {"data": {"id": "c"}, "position": {"x": 3, "y": 4}}], '
    '"edges": [{"data": {"source": "a", "target": "b"}}]}}',
}


@pytest.mark.parametrize("name", FILES)
def test_positions_in_a_file_have_y_upwards_and_are_no_attribute(write, name):
    network = read_dataset(write(name, FILES[name]), need_labels=False)
    np.testing.assert_array_equal(network.positions[1], [[1, -2], [NAN, NAN], [3, -4]])
    assert {*network.attributes} <= {"label"}


def test_cells_prefer_umap_and_geometric_data_has_pos(tmp_path):
    places = np.arange(9.0).reshape(3, 3)
    data = SimpleNamespace(edge_index=np.array([[0, 1], [1, 2]]), pos=places)
    np.testing.assert_array_equal(read_dataset(data, {0: "x"}).positions[1], places[:, :2])
    anndata = pytest.importorskip("anndata")
    obsm = {"X_tsne": -places, "X_umap": places}
    cells = anndata.AnnData(np.eye(3), obsm=obsm, obsp={"connectivities": 1 - np.eye(3)})
    cells.obs.index = cells.var.index = pd.Index([*"012"], dtype=object)  # as anndata can write
    cells.write_h5ad(path := tmp_path / "c.h5ad")
    for source in (cells, path):
        name, found = read_dataset(source, {"0": "x"}).positions
        assert (name, found.tolist()) == ("X_umap", places[:, :2].tolist())


def test_the_weights_keep_their_name(write):
    for text, name in (("from,to,strength\na,b,2\nb,c,1\n", "strength"), ("a,b,2\nb,c,1\n", "")):
        assert read_dataset(write("e.csv", text), {"a": "x"}).weight_name == name
