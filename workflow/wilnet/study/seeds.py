"""What goes into each of a study's seeds.

Stored results repeat only while these identities stay as they are, so a new parameter must never
enter the identity of an experiment that does not use it.
"""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from wilnet.simulation.lfr_setting import LfrSetting
from wilnet.simulation.setting import model_parameters
from wilnet.study.splits import SPLITS, complement

# Settings that differ only in their labels share a graph, which pairs their results.
_PDCBM_PARAMETERS = (
    "nodes",
    "classes",
    "mean_degree",
    "out_in_ratio",
    "imbalance",
    "unpopular_share",
)


def graph_identity(generator: str, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Return what decides, with the master seed and the replicate, which graph is drawn."""
    if generator == "pdcbm":
        setting = model_parameters(parameters)
        return {name: setting[name] for name in _PDCBM_PARAMETERS}
    if generator == "lfr":  # features leave the edges as they would be
        parameters = asdict(LfrSetting(**parameters))
        del parameters["features"], parameters["feature_signal"]
    # 7 and 7.0 must be one graph.
    numbers = {key: float(value) for key, value in parameters.items() if type(value) is int}
    return {"generator": generator, **parameters, **numbers}


def split_identity(split: Mapping[str, Any]) -> float | dict[str, Any]:
    """Return what decides, with the data and the replicate, which nodes are known.

    The first splits were known by their unknown rate alone, which was 0 for a published one.
    """
    if "unknown_rate" in split:
        return float(split["unknown_rate"])
    if "known" in split:
        return complement(split["known"])
    if "published" in split:
        return 0.0
    return {key: value for key, value in split.items() if key in SPLITS}
