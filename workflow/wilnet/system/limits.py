"""Limits far above real use, which stop a damaged or mistaken input before it fills memory."""

import os

from wilnet.errors import WilnetError
from wilnet.notices import Notice
from wilnet.system.resource_limits import usable_memory

DEFAULTS = {
    "WILNET_MAX_UNPACKED_BYTES": 2 * 1024**3,
    "WILNET_MAX_NODES": 50_000_000,
    "WILNET_MAX_CLASSES": 1_000,
    "WILNET_MAX_SCORES": 1_000_000_000,
}
_BYTES_PER_SCORE = 32  # the leanest method and the table of results hold four copies
_ALWAYS_FITS = 100_000_000  # the libraries alone take more


def limit(variable: str) -> int:
    text = os.environ.get(variable)
    try:
        return int(text) if text else DEFAULTS[variable]
    except ValueError:
        raise WilnetError(Notice("limits.not_a_number", variable=variable, text=text)) from None


def enforce(variable: str, amount: int, finding: Notice | str) -> None:
    """Refuse an amount above the limit that the environment variable controls."""
    if amount > limit(variable):
        raise WilnetError(
            Notice("limits.exceeded", finding=finding, limit=limit(variable), variable=variable)
        )


def check_node_count(count: int) -> None:
    enforce("WILNET_MAX_NODES", count, Notice("limits.nodes", count=count))


def check_unpacked_size(size: int) -> None:
    enforce("WILNET_MAX_UNPACKED_BYTES", size, Notice("limits.unpacked_size", size=size))


def check_score_count(size: int) -> None:
    enforce("WILNET_MAX_SCORES", size, Notice("limits.scores", size=size))
    check_memory(_BYTES_PER_SCORE * size, f"{size:,} scores (nodes times classes)")


def check_memory(size: int, what: str) -> None:
    """Refuse at once what would be killed, or swap for hours, part of the way through."""
    if size > _ALWAYS_FITS and size > (total := usable_memory()):
        raise WilnetError(
            Notice("limits.memory", what=what, size=size / 1000000000.0, total=total / 1000000000.0)
        )


def check_class_count(count: int) -> None:
    enforce(
        "WILNET_MAX_CLASSES",
        count,
        Notice("limits.classes", count=count),
    )
