"""Read a graph once for all the folds and candidates of a search."""

import hashlib
import os
import pickle
from dataclasses import replace
from threading import Lock
from typing import Any

import pandas as pd

from wilnet.data.dataset import Dataset
from wilnet.errors import recorded_notices
from wilnet.options import InputOptions, as_list
from wilnet.readers import read_dataset

_MOST_KEPT = 4


class DatasetCache:
    """Unlabelled datasets by the content of their inputs, so that a changed input is read again.

    Each network's graph in turn keeps its spectral embedding and other representations.
    """

    def __init__(self) -> None:
        self._datasets: dict[bytes, Dataset] = {}
        self._lock = Lock()

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return type(self), ()

    def read(self, graph: Any, options: InputOptions, ids: pd.Index) -> Dataset:
        """Return the dataset. With two modes, `ids` show which side is meant."""
        with self._lock:
            dataset = self._datasets.pop(_digest(graph, options), None)
            if dataset is None or not all(each.is_unchanged for each in dataset.origin.files):
                dataset = _read_unlabelled(graph, options, ids)
            # Reading may fill an object's own caches, and so change its digest.
            recent = [*self._datasets.items(), (_digest(graph, options), dataset)]
            self._datasets = dict(recent[-_MOST_KEPT:])
        return dataset


def _read_unlabelled(graph: Any, options: InputOptions, ids: pd.Index) -> Dataset:
    # Answers go by position in X, so no id has to join. The named column is kept from the features.
    target = next(iter(as_list(options.label_column)), None)
    options = replace(options, id_type=options.id_type or str, label_column=None)
    if options.two_mode and options.id_column is None:
        probe = replace(options, features=None, feature_columns=(), only=None, time_column=None)
        with recorded_notices(silent=True):
            side = read_dataset(graph, pd.Series("known", ids.unique()), probe).sides[0].name
        options = replace(options, id_column=side)
    return read_dataset(graph, pd.Series([], dtype=object, name=target), options)


def _digest(graph: Any, options: InputOptions) -> bytes:
    # An AnnData's expression matrix is never read, and may be huge.
    parts = (graph.obs, dict(graph.obsp), dict(graph.obsm)) if hasattr(graph, "obsp") else graph
    try:
        return hashlib.blake2b(pickle.dumps((parts, vars(options)), protocol=5)).digest()
    except (pickle.PicklingError, AttributeError, TypeError):
        return os.urandom(16)  # what cannot be compared is read each time
