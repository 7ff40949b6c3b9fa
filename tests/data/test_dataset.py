"""The readers return a frozen dataset, whose target has the type of what was given."""

from dataclasses import FrozenInstanceError

import networkx
import numpy as np
import pandas as pd
import pytest

from wilnet.data.targets import Classes, Members, Multilabel, Numbers
from wilnet.options import InputOptions
from wilnet.readers import read_dataset

PATH = networkx.path_graph(4)
# The features name a fifth node, which comes to light only after the target has been read.
FEATURES = pd.DataFrame({"id": range(5), "x": [1.5, 0.5, 2.5, 1.0, 3.0]})


def read(known, kind=Classes, **options):
    return read_dataset(PATH, known, InputOptions(features=FEATURES, **options), kind)


def test_classes():
    target = read({0: "b", 3: "a"}).target
    assert (target.codes.tolist(), list(target.names)) == ([1, -1, -1, 0, -1], ["a", "b"])


def test_several_labels_tell_none_from_not_known():
    target = read({0: ["a", "b"], 1: [], 3: ["b"]}, multilabel=True).target
    assert isinstance(target, Multilabel)
    assert target.is_known.tolist() == [True, True, False, True, False]
    assert target.matrix.sum(axis=1).tolist() == [2, 0, 0, 1, 0]


def test_numbers():
    target = read({0: 0.0, 2: 2.5}, Numbers).target
    np.testing.assert_array_equal(target.values, [0, np.nan, 2.5, np.nan, np.nan])
    assert target.is_known.tolist() == [True, False, True, False, False]


def test_members():
    (members,) = read([4, 1, 9], Members).target.lists.values()
    assert (members.nodes.tolist(), members.absent) == ([4, 1], [9])


def test_nothing_can_be_set_later():
    dataset = read({0: "b", 3: "a"})
    for part, name in ((dataset, "nodes"), (dataset.target, "codes"), (dataset.origin, "files")):
        with pytest.raises(FrozenInstanceError):
            setattr(part, name, None)
