"""Zachary's karate club."""

from typing import Any

import networkx

from wilnet.study.sources.files import files
from wilnet.study.store import Instance


def karate(**options: Any) -> Instance:
    """Return the copy that comes with networkx, prepared as a file would be."""
    return files(networkx.karate_club_graph(), **options)
