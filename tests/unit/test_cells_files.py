"""An .h5ad file is read in parts, and written with nothing changed but new columns of `obs`."""

import shutil
import warnings

import anndata
import h5py
import networkx
import numpy as np
import pandas as pd
import pytest

import wilnet
from tests.helpers import read

TYPES = ["CD4+/CD25", "B"]


def make_cells():
    generator, count = np.random.default_rng(0), 40
    types = [TYPES[i // 20] if i % 2 else None for i in range(count)]
    obs = pd.DataFrame(
        {"type": pd.Categorical(types), "label": np.arange(count), "age": np.arange(count) / 4},
        pd.Index([f"cell{count - i}" for i in range(count)], dtype=object),
    )
    obs.loc[obs.index[::2], "age"] = np.nan
    values = generator.random((count, 5))
    return anndata.AnnData(
        values,
        obs,
        pd.DataFrame(index=pd.Index(list("abcde"), dtype=object)),
        uns={"note": "mine"},
        layers={"counts": values + 1},
        obsm={"X_pca": values[:, :3], "X_umap": values[:, :2]},
        obsp={"connectivities": networkx.to_scipy_sparse_array(networkx.barbell_graph(20, 0))},
        varp={"similar": np.eye(5)},
    )


def store(path, first=0):
    cells = make_cells()
    # anndata cannot write pandas 3's own text.
    cells.obs.index = pd.Index(np.roll(cells.obs_names.tolist(), first), dtype=object)
    kind = pd.CategoricalDtype(pd.Index(sorted(TYPES), dtype=object))
    cells.obs["type"] = pd.Categorical.from_codes(cells.obs["type"].cat.codes, dtype=kind)
    cells.write_h5ad(path, convert_strings_to_categoricals=False)
    return path


@pytest.fixture
def cells():
    return make_cells()


@pytest.fixture
def file(tmp_path):
    return store(tmp_path / "cells.h5ad")


def assert_kept(found, cells):
    assert np.array_equal(found.X, cells.X)
    assert np.array_equal(found.layers["counts"], cells.layers["counts"])
    assert (found.uns["note"], set(found.obsm), set(found.varp)) == (
        "mine",
        {"X_pca", "X_umap"},
        {"similar"},
    )
    assert found.obs.iloc[:, :3].to_csv() == cells.obs.to_csv()


@pytest.mark.parametrize("form", ["file", "memory", "command"])
def test_the_cells_survive(cells, file, cli, form):
    result = wilnet.predict(cells if form == "memory" else file, label_column="type", method="wil")
    for _ in range(2):  # a second result replaces the first
        if form == "command":
            assert not cli("predict", file, "--label-column=type", "-m=wil", "-o", file).status
        else:
            wilnet.save(result, file)
    found = anndata.read_h5ad(file)
    assert_kept(found, cells)
    assert found.obs["wilnet_label"].tolist() == result.labels.tolist() == [*np.repeat(TYPES, 20)]
    assert np.allclose(found.obs["wilnet_label_probability_B"], result.probabilities["B"])
    assert (found.obs.shape[1], cells.obs.shape[1]) == (8, 3)


def test_cells_that_stay_on_disk_are_written_to_another_file(cells, file, tmp_path):
    backed = anndata.read_h5ad(file, backed="r")
    result = wilnet.predict(backed, label_column="type", method="wil")
    with pytest.raises(wilnet.WilnetError, match="already an input"):
        wilnet.save(result, file)
    wilnet.save(result, tmp_path / "new.h5ad")
    backed.file.close()
    assert_kept(anndata.read_h5ad(tmp_path / "new.h5ad"), cells)


def test_each_task_has_columns_of_its_own(cells, file):
    estimation = wilnet.estimate(file, value_column="age")
    ranking = wilnet.rank(file, {"young": ["cell40", "cell39"], "old": ["cell1", "cell2"]})
    wilnet.save(estimation, file)
    wilnet.save(ranking, file)
    found = anndata.read_h5ad(file)
    assert_kept(found, cells)
    assert np.allclose(found.obs["wilnet_value"], estimation.values, atol=1e-3)
    old = ranking[ranking["list"] == "old"]
    assert found.obs["wilnet_score_old_rank"].dropna().to_dict() == old["rank"].to_dict()


def test_other_cells_under_that_name_are_left_alone(file):
    result = wilnet.predict(file, label_column="type", method="wil")
    store(file, first=1)
    before = file.read_bytes()
    with pytest.raises(wilnet.WilnetError, match="have changed"):
        wilnet.save(result, file)
    assert file.read_bytes() == before


def test_a_file_of_the_oldest_layout_survives_too(real_file, tmp_path):
    file = shutil.copyfile(real_file("pbmc68k_reduced.h5ad"), tmp_path / "cells.h5ad")
    with warnings.catch_warnings(action="ignore"):
        before = anndata.read_h5ad(file)
    wilnet.save(wilnet.predict(file, label_column="bulk_labels", method="wil"), file)
    after = anndata.read_h5ad(file)
    assert np.array_equal(after.X, before.X) and (after.raw.X != before.raw.X).nnz == 0
    assert after.obs[list(before.obs)].to_csv() == before.obs.to_csv()
    assert (set(after.uns), set(after.obsp)) == (set(before.uns), set(before.obsp))


@pytest.mark.parametrize(("features", "used"), [(None, set()), (True, {"/obsm/X_pca"})])
def test_only_the_needed_parts_are_read(file, monkeypatch, features, used):
    touched = set()

    def watched(method):
        return lambda self, *a, **k: touched.add(self.name) or method(self, *a, **k)

    for name in ("__getitem__", "read_direct", "__array__"):
        monkeypatch.setattr(h5py.Dataset, name, watched(getattr(h5py.Dataset, name)))
    read(file, label_column="type", features=features)
    assert "/obsp/connectivities/data" in touched
    assert {name for name in touched if not name.startswith(("/obs/", "/obsp/"))} == {
        "/obsm/X_umap",
        *used,
    }
