"""AnnData."""

import sys
import warnings

import anndata
import numpy as np
import pytest

import wilnet
from tests.expected import raises_notice
from tests.helpers import read

FILE = "pbmc68k_reduced.h5ad"


@pytest.fixture
def cells(real_file):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return anndata.read_h5ad(real_file(FILE))


@pytest.mark.parametrize("features", [None, True])
def test_cell_types_spread_over_the_neighbour_graph(cells, features):
    truth = cells.obs["bulk_labels"]
    cells.obs["cell_type"] = truth.where(np.arange(700) % 7 == 0)
    result = wilnet.predict(cells, label_column="cell_type", features=features)
    assert result.labels.index.tolist() == cells.obs_names.tolist()
    assert np.mean((result.labels == truth.astype(str))[result.status == "predicted"]) > 0.7
    graph = result.dataset.graph
    assert abs(graph.adjacency - cells.obsp["connectivities"]).max() < 1e-6
    assert np.array_equal(graph.features, cells.obsm["X_pca"] if features else None)


def test_the_command_reads_the_file(cli, real_file, monkeypatch):
    outcome = cli("inspect", real_file(FILE), "--label-column", "bulk_labels", "--features")
    assert "700 labelled, in 10 classes" in outcome.out
    assert "50 numbers" in outcome.out
    monkeypatch.setitem(sys.modules, "anndata", None)
    assert "pip install anndata" in cli("inspect", real_file(FILE)).err


def test_what_is_missing_is_named(cells):
    assert read(cells, features=True, feature_part="X_umap").graph.features.shape == (700, 2)
    del cells.obsm["X_pca"]
    with raises_notice("cells.no_such_matrix"):
        read(cells, features=True)
    del cells.obsp["connectivities"]
    with raises_notice("cells.no_graph"):
        read(cells)
