"""The kept scores of the standard suite's baselines, and which of them a study may use."""

import csv
import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any

from wilnet.study.experiment import Entry, Experiment, defined_at
from wilnet.study.grid import perturbations_of, split_of
from wilnet.study.locations import workflow_root

Row = dict[str, str]


def kept_file() -> Path:
    """Return the path of the table. It has a row for each `identity` and `replicate`."""
    return workflow_root() / "resources/kept_scores.tsv"


def identities(experiment: Experiment, method: str, data: Entry, seed: int) -> list[str]:
    """Return for each point a hash of all that decides its score, but for the method's code.

    `data` says which files the network is made from, by their checksums, and how they are read.
    """
    found = []
    for point in experiment.points:
        definition = defined_at(experiment.definition(method), method, point.setting)
        stated = {
            key: value for key, value in definition.items() if value and key != "also_balanced"
        }
        setting = split_of(point.setting), perturbations_of(point.setting)
        parts: tuple[Any, ...] = experiment.network, data, *setting, seed, stated
        found.append(hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16])
    return found


@cache
def kept_rows(path: Path) -> dict[tuple[str, int], Row]:
    """Return the rows of a table of kept scores, by identity and replicate."""
    with path.open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t")
        return {(row.pop("identity"), int(row.pop("replicate"))): row for row in rows}
