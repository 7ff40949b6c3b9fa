"""A network from a function of the user's."""

import inspect
from collections.abc import Mapping
from typing import Any

from wilnet.errors import WilnetError
from wilnet.methods import import_function
from wilnet.readers.arrays import as_array
from wilnet.study.sources.files import files
from wilnet.study.store import Instance


def function(name: str, parameters: Mapping[str, Any], seed: int) -> Instance:
    """Call `module:function` with its parameters, and with a seed if it takes one.

    It returns a graph that holds its classes, a pair of a graph and its labels, or a mapping with
    the keys of an entry of `datasets`. Objects may stand where that has paths.
    """
    generator = import_function(name)
    takes_seed = "seed" in inspect.signature(generator).parameters
    returned = generator(**parameters, **({"seed": seed % 2**32} if takes_seed else {}))
    if returned is None:
        raise WilnetError(f"The generator {name} returned nothing. Return a graph and its labels.")
    if isinstance(returned, tuple) and len(returned) == 2:
        entry = dict(zip(("graph", "labels"), returned, strict=True))
    elif isinstance(returned, Mapping) and "graph" in returned:
        entry = dict(returned)
    else:
        entry = {"graph": returned}
    defaults: dict[str, Any] = {"largest_component": False, **_of_geometric_data(entry["graph"])}
    return files(**defaults | entry)


def _of_geometric_data(data: Any) -> dict[str, Any]:
    """Take all of PyTorch Geometric's `y` for the truth, its masks for splits, and `x` too."""
    if not hasattr(data, "edge_index"):
        return {}
    names = ("x", "y", "train_mask", "val_mask", "test_mask")
    parts = {name: part for name in names if (part := getattr(data, name, None)) is not None}
    return {
        "labels": as_array(parts["y"]).squeeze() if "y" in parts else None,
        "features": True if "x" in parts else None,
        "split": parts if {"train_mask", "test_mask"} <= parts.keys() else None,
    }
