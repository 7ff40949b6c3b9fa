"""The real networks that tests and benchmarks use. None is in the repository.

The paper's files and Reed98.mat are looked for in WILNET_DATA_DIR and resources/downloads; the
sample files in WILNET_SAMPLES_DIR, by default the folder `files` beside WILNET_DATA_DIR.
"""

import contextlib
import io
import os
from functools import cache
from pathlib import Path

from wilnet.study.config.networks import network
from wilnet.study.config.schema import load_yaml
from wilnet.study.sources.files import files as prepare

ROOT = Path(__file__).resolve().parent.parent
_DATA = Path(os.environ.get("WILNET_DATA_DIR") or ROOT / "resources/downloads").resolve()
_SAMPLES = Path(os.environ.get("WILNET_SAMPLES_DIR") or _DATA.parent / "files").resolve()


def _facebook(file, column):
    return {"file": file, "label_column": column, "drop": {column: [0]}}


NETWORKS = load_yaml(ROOT / "config.yaml")["datasets"] | {
    "reed": _facebook("Reed98.mat", "dorm"),
    "cora": {"file": "cora_openne/cora_edgelist.txt", "labels": "cora_openne/cora_labels.txt"},
    "email": {
        "file": "snap_email_eu_core/email-Eu-core.txt",
        "labels": "snap_email_eu_core/email-Eu-core-department-labels.txt",
    },
}


def find_data(name):
    places = (_DATA / name, _SAMPLES / name, ROOT / "resources/downloads" / name)
    return next((path for path in places if path.exists()), None)


@cache
def load_network(name):
    """The prepared network, or None if its file is absent."""
    entry = NETWORKS[name]
    if (path := find_data(entry["file"])) is None:
        return None
    steps = {key: entry[key] for key in ("label_column", "keep", "drop") if key in entry}
    with contextlib.redirect_stdout(io.StringIO()):
        return prepare(path, find_data(entry["labels"]) if "labels" in entry else None, **steps)


_BENCHMARK = load_yaml(ROOT / "resources/presets/benchmark.yaml")["experiments"]["benchmark"]
TASKS = {
    name: network(name, entry).entry | {"part_of": entry["part_of"]}
    for name, entry in _BENCHMARK["data"].items()
    if "part_of" in entry
}


@cache
def load_task(name):
    """One of the benchmark's tasks, prepared as the workflow would."""
    task = network(name, TASKS[name])
    files = {role: find_data(file) for role, file in task.published_files.items()}
    with contextlib.redirect_stdout(io.StringIO()):
        return prepare(**files, **task.options)
