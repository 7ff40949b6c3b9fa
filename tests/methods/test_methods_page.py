"""The page of methods lists exactly the base learners that the code has."""

import re

import numpy as np
import pandas as pd
import pytest

from tests.real_data import ROOT
from wilnet.methods.auto import bases, learners
from wilnet.methods.auto.learners.base import BaseLearner
from wilnet.options import InputOptions
from wilnet.readers import read_dataset

TASKS = {
    "classes": learners.CLASSES,
    "multilabel": learners.MULTILABEL,
    "numbers": learners.VALUES,
    "ranking": learners.RANKING,
}


def documented(task):
    """The third column, by each name in the first, of the rows whose fourth has this task."""
    lines = (ROOT / "docs/methods.md").read_text().splitlines()
    rows = [line[2:-1].split(" | ") for line in lines if line.startswith("| `")]
    own = [row for row in rows if len(row) == 5 and task in row[3].split(", ")]
    return {name: row[2] for row in own for name in re.findall("`(.+?)`", row[0])}


@pytest.fixture(scope="module")
def graph():
    """It has tags and kinds of edge, as some learners are made only for such a graph."""
    generator = np.random.default_rng(0)
    edges = pd.DataFrame({"source": range(60), "target": range(1, 61), "kind": ["a", "b"] * 30})
    tags = (generator.random((61, 40)) < 0.1).astype(float)
    options = InputOptions(features=tags, edge_type_column="kind")
    return read_dataset(edges, options=options, need_labels=False).graph


@pytest.mark.parametrize("task", TASKS)
def test_the_tables_name_every_base_learner(graph, task):
    entries = [entry for entry, tasks in learners.REGISTRY.items() if TASKS[task] in tasks]
    groups = [[entry] if isinstance(entry, BaseLearner) else entry(graph) for entry in entries]
    found, page = [learner for group in groups for learner in group], documented(task)
    assert set(page) == {re.sub("'[ab]'", "KIND", learner.name) for learner in found}
    for learner in found if task != "ranking" else ():
        # The block models have another title on this graph, as it has kinds of edge.
        if learner.name in page and "block" not in learner.name:
            assert bases.title(learner.basis) in page[learner.name], learner.name


def test_every_task_is_checked():
    assert set().union(*learners.REGISTRY.values()) == set(TASKS.values())
