"""Which results count as copied."""

import json
import shutil
from importlib.metadata import version
from pathlib import Path

import pytest

from wilnet import WilnetError
from wilnet.study.provenance import Record, provenance
from wilnet.system.files import write_text

CONFIG = {"results_dir": "results", "seed": 0, "replicates": 5, "methods": {"wil": {}}}


@pytest.fixture(autouse=True)
def _a_finished_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Record(CONFIG).write("finished", [], [], {"modules": [], "files": []})
    write_text("results/scores/sim/wil/0.tsv", "")
    write_text(".snakemake/metadata/a", "")


def as_release_0_4_wrote_it():
    record = {"config": CONFIG | {"benchmark": {"replicates": 10}}}
    write_text("results/provenance.json", json.dumps(record))
    Path(".snakemake/wilnet_id").unlink()


def is_refused(**changes):
    try:
        Record(CONFIG | changes).check()
    except WilnetError:
        return True
    return False


@pytest.mark.parametrize("is_old", [False, True])
def test_only_a_copy_is_bound_to_its_config(is_old):
    if is_old:
        as_release_0_4_wrote_it()
    assert not is_refused(replicates=10)
    shutil.rmtree(".snakemake")
    assert (is_refused(), is_refused(data_dir="x"), is_refused(replicates=10)) == (0, 0, 1)
    assert is_refused(seed=1) and is_refused(methods={"wil": {}, "lgc": {}})


def test_results_from_another_folder_are_a_copy_though_this_one_has_records():
    write_text(".snakemake/wilnet_id", "another")
    assert is_refused(replicates=10)


def test_a_provenance_without_results_binds_nothing():
    shutil.rmtree(".snakemake")
    shutil.rmtree("results/scores")
    assert not is_refused(replicates=10)


def test_the_users_source_and_the_versions_of_its_imports_are_recorded():
    write_text("my_method.py", "import json\nimport joblib\nfrom my_helper import vote\n")
    write_text("my_helper.py", "from PIL import Image\n")
    write_text("theirs.R", "1\n")
    record = provenance(CONFIG, [], {"modules": ["my_method"], "files": ["theirs.R"]})
    texts = {path: file["text"] for path, file in record["own_code"].items()}
    assert texts == {
        name: Path(name).read_text() for name in ("my_method.py", "my_helper.py", "theirs.R")
    }
    versions = {name.lower(): version for name, version in record["versions"].items()}
    assert all(versions[name] == version(name) for name in ("joblib", "pillow", "scikit-learn"))
