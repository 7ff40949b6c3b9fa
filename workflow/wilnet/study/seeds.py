"""What goes into each of a study's seeds.

Stored results repeat only while these identities stay as they are, so a new parameter must never
enter the identity of an experiment that does not use it.
"""

from collections.abc import Mapping
from typing import Any

# Settings that differ only in their labels share a graph, which pairs their results.
_PDCBM_PARAMETERS = (
    "nodes",
    "classes",
    "mean_degree",
    "out_in_ratio",
    "imbalance",
    "unpopular_share",
)


def pdcbm_identity(setting: Mapping[str, Any]) -> dict[str, Any]:
    """Return the parameters that decide which graph the pDCBM draws."""
    return {name: setting[name] for name in _PDCBM_PARAMETERS}
