"""An .h5ad file is read in parts, and written with nothing changed but new columns of `obs`."""

import shutil
import sys
import tomllib
import warnings

import anndata
import h5py
import networkx
import numpy as np
import pandas as pd
import pytest

import wilnet
from tests.expected import raises_notice
from tests.helpers import read
from tests.real_data import ROOT
from wilnet.output.cells import _copy
from wilnet.readers.graphs import cells as reader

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
    with raises_notice("output.is_an_input"):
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


def edit(path, change):
    """Open a file with anndata, change it and save it again, as its user would."""
    cells = anndata.read_h5ad(path)
    change(cells)
    _copy(cells, path)  # anndata alone cannot write pandas 3's own text


def assign(path, **columns):
    edit(path, lambda cells: setattr(cells, "obs", cells.obs.assign(**columns)))


def obs_of(path):
    return anndata.read_h5ad(path).obs


def predict(cli, file, *flags, column="type", output=None):
    return cli("predict", file, "--label-column", column, "-m=wil", "-o", output or file, *flags)


def test_columns_of_the_user_stay_whatever_they_are_called(file, cli):
    predict(cli, file, "--coverage=0.8", "--novelty", "--top=B=3")
    mine = {
        "wilnet_label_checked": pd.Categorical(["x", None] * 10 + ["y", None] * 10),
        "wilnet_label_confidence_old": np.arange(40) / 40,
        "wilnet_label_probability_max": np.arange(40) / 50,
        "wilnet_label_doubt": np.arange(40) < 3,
    }
    assign(file, **mine)
    assert predict(cli, file, column="wilnet_label_checked").status == 0
    found = obs_of(file)
    assert found[list(mine)].to_csv() == pd.DataFrame(mine, found.index).to_csv()
    # Nothing is left of the earlier result, with its other classes and further columns.
    endings = ("", "_status", "_confidence", "_probability_x", "_probability_y")
    assert list(found)[3:] == [*mine, *(f"wilnet_label{ending}" for ending in endings)]
    assert found["wilnet_label"].tolist() == [*"x" * 20, *"y" * 20]


def test_so_do_those_beside_values_and_ranks(file):
    mine = {"wilnet_value_2019": np.arange(40.0), "wilnet_score_mine": np.arange(40.0)}
    assign(file, **mine)
    for members in (["cell1", "cell2"], ["cell39", "cell40"]):
        wilnet.save(wilnet.estimate(file, value_column="age", seed=len(members[0])), file)
        wilnet.save(ranking := wilnet.rank(file, members), file)
    found = obs_of(file)
    assert all(found[name].tolist() == list(range(40)) for name in mine)
    assert found["wilnet_score_rank"].dropna().to_dict() == ranking["rank"].to_dict()


@pytest.mark.parametrize("correction", ["B", None, "a new type"])
def test_corrected_labels_are_not_replaced(file, cli, correction):
    predict(cli, file)
    assign(file, wilnet_label=[correction, *obs_of(file)["wilnet_label"][1:]])
    before = file.read_bytes()
    outcome = predict(cli, file)
    assert (outcome.status, file.read_bytes()) == (2, before) and "'wilnet_label'" in outcome.err


@pytest.mark.parametrize("name", ["wilnet_label", "wilnet_label_status", "wilnet_label_confidence"])
def test_nor_is_a_column_that_only_has_the_name(file, cli, name):
    assign(file, **{name: ["seen", "to do"] * 20})
    before = file.read_bytes()
    assert (predict(cli, file).status, file.read_bytes()) == (2, before)


def test_nor_is_the_column_that_was_the_input(file):
    wilnet.save(wilnet.estimate(file, value_column="age"), file)
    assign(file, wilnet_value=obs_of(file)["age"].to_numpy())
    with raises_notice("output.would_lose_columns", columns=["wilnet_value"]):
        wilnet.save(wilnet.estimate(file, value_column="wilnet_value"), file)


def test_labels_that_the_user_stored_already_are_no_obstacle(cells, tmp_path):
    result = wilnet.predict(cells, "type", "wil")
    cells.obs["wilnet_label"] = result.labels
    wilnet.save(result, tmp_path / "new.h5ad")
    assert obs_of(tmp_path / "new.h5ad")["wilnet_label"].tolist() == result.labels.tolist()


@pytest.mark.parametrize(
    ("change", "lost"),
    [
        (lambda cells: cells.obs.insert(0, "checked", True), "'checked'"),
        (lambda cells: cells.obs.fillna({"type": "B"}, inplace=True), "'type'"),
        (lambda cells: cells.obsm.update(X_mine=np.ones((40, 2))), "'obsm/X_mine'"),
        (lambda cells: cells.uns.update(plan="ask Ann"), "'uns/plan'"),
        (lambda cells: setattr(cells, "obs_names", cells.obs_names + "b"), "cells"),
    ],
)
def test_an_earlier_output_is_replaced_only_until_it_is_worked_on(file, cli, change, lost):
    output = file.with_name("output.h5ad")
    assert [predict(cli, file, output=output).status for _ in range(2)] == [0, 0]
    edit(output, change)
    before = output.read_bytes()
    outcome = predict(cli, file, output=output)
    assert (outcome.status, output.read_bytes()) == (2, before) and lost in outcome.err


@pytest.mark.parametrize("kind", [object, "string"])  # pandas 2 holds text as objects
def test_text_with_gaps_is_written(cells, tmp_path, kind):
    notes = {"obs": ["seen", None, np.nan, "to do"] * 10, "var": ["x", None, "y", "z", None]}
    for part, values in notes.items():
        frame = getattr(cells, part)
        frame["note"] = pd.Series(values, frame.index, kind)
        frame["empty"] = pd.Series(None, frame.index, kind)
    wilnet.save(wilnet.predict(cells, "type", "wil"), tmp_path / "new.h5ad")
    found = anndata.read_h5ad(tmp_path / "new.h5ad")
    for part in notes:
        ours, theirs = (getattr(each, part)[["note", "empty"]] for each in (found, cells))
        assert ours.to_csv() == theirs.to_csv() and theirs["note"].dtype == kind


@pytest.mark.parametrize("version", ["0.9.2", "0.10.9", "0.11.1", None])
def test_an_old_anndata_or_none_is_named_as_the_cause(cells, file, monkeypatch, version):
    result, before = wilnet.predict(cells, "type", "wil"), file.read_bytes()
    if version:
        monkeypatch.setattr(reader.metadata, "version", lambda name: version)
    else:
        monkeypatch.setitem(sys.modules, "anndata", None)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    lowest = project["optional-dependencies"]["cells"][0].removeprefix("anndata>=")
    for call in (lambda: read(file), lambda: wilnet.save(result, file)):
        with raises_notice("cells.old_anndata", "cells.no_anndata", lowest=lowest):
            call()
    assert file.read_bytes() == before


def test_other_cells_under_that_name_are_left_alone(file):
    result = wilnet.predict(file, label_column="type", method="wil")
    store(file, first=1)
    before = file.read_bytes()
    with raises_notice("output.cells_changed"):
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
