"""The data sets that have names."""

import numpy as np
import pytest
import scipy.io

from tests.workflow.project import plan_of, tiny_config
from wilnet.study.config.networks import catalogue, downloads, network
from wilnet.study.config.schema import ConfigError, check_config
from wilnet.study.sources import SOURCES

TRIED = [name for name, entry in catalogue().items() if not entry.get("is_untried")]


def read(name, find):
    found = network(name, {"catalogue": name})
    files = {role: find(file) for role, file in found.published_files.items()}
    return SOURCES[found.source](**files, **found.options)


def test_each_entry_is_valid_and_each_file_has_a_checksum_and_an_address():
    notes = ("size", "is_untried")
    entries = {n: {k: v for k, v in e.items() if k not in notes} for n, e in catalogue().items()}
    check_config({"datasets": entries}, is_part=True)
    files = downloads(network(name, {"catalogue": name}) for name in catalogue())
    assert all(len(each["sha256"]) == 64 and each["sources"] for each in files.values())
    assert all(entry["credit"] for entry in entries.values())


@pytest.mark.parametrize("name", TRIED)
def test_a_data_set_has_its_listed_size(name, real_file):
    data = read(name, real_file)
    assert catalogue()[name]["size"] == {
        "nodes": data.graph.node_count,
        "edges": data.graph.edge_count,
        "classes": data.class_count,
        "features": 0 if data.graph.features is None else data.graph.features.shape[1],
        "splits": 0 if data.splits is None else data.splits.shape[1],
    }


def test_coras_public_split(real_file):
    cora = read("cora", real_file)
    training, test = cora.splits[:, 0]
    assert np.bincount(cora.classes[training]).tolist() == [20] * 7
    assert (cora.validation.sum(), test.sum()) == (500, 1000)


def test_a_file_laid_out_as_citeseers_keeps_its_nodes_without_a_label(tmp_path):
    generator, size = np.random.default_rng(0), 700
    classes = np.eye(6, dtype=np.int32)[np.arange(size) % 6]
    features = (generator.random((size, 30)) < 0.2).astype(np.float32)
    classes[650], features[650] = 0, 0
    edges = np.roll(np.eye(size), 1, axis=1)
    edges[[649, 650]] = 0
    edges = edges + edges.T + np.diag(np.arange(size) < 9)
    matrices = {
        "network": scipy.sparse.csc_matrix(edges),
        "attrb": scipy.sparse.csc_matrix(features),
    }
    scipy.io.savemat(tmp_path / "citeseer.mat", matrices | {"group": classes})
    np.savetxt(tmp_path / "ind.citeseer.test.index", np.arange(699, 660, -1), "%d")
    data = read("citeseer", tmp_path.joinpath)
    assert (data.graph.node_count, data.class_count, data.classes[650]) == (size, 6, -1)
    assert [*data.splits[:, 0].sum(axis=1), data.validation.sum()] == [120, 39, 500]


def test_a_mistyped_name_gets_the_nearest():
    with pytest.raises(ConfigError, match=r"Did you mean 'texas'.*wilnet datasets"):
        plan_of(tiny_config() | {"experiments": {"x": {"data": ["texs"]}}})


def test_the_command_lists_them_with_their_sizes(cli):
    lines = {line.split()[0]: line.split() for line in cli("datasets").out.splitlines() if line}
    assert set(catalogue()) <= set(lines)
    assert lines["cora"][1:6] == ["2,708", "5,278", "7", "1,433", "1"]
    assert lines["citeseer"][-1] == "*"
