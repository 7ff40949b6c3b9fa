"""Limits far above real use, which stop a damaged or mistaken input before it fills memory."""

import os

from wilnet.errors import WilnetError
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
        raise WilnetError(f"{variable} is {text!r}. Set it to a whole number.") from None


def enforce(variable: str, amount: int, finding: str) -> None:
    """Refuse an amount above the limit that the environment variable controls."""
    if amount > limit(variable):
        raise WilnetError(
            f"{finding} The limit is {limit(variable):,}; "
            f"if the input is right, raise it with the environment variable {variable}."
        )


def check_node_count(count: int) -> None:
    enforce("WILNET_MAX_NODES", count, f"The graph declares {count:,} nodes.")


def check_unpacked_size(size: int) -> None:
    enforce("WILNET_MAX_UNPACKED_BYTES", size, f"It unpacks to at least {size:,} bytes.")


def check_score_count(size: int) -> None:
    enforce("WILNET_MAX_SCORES", size, f"Nodes times classes come to {size:,} scores.")
    check_memory(_BYTES_PER_SCORE * size, f"{size:,} scores (nodes times classes)")


def check_memory(size: int, what: str) -> None:
    """Refuse at once what would be killed, or swap for hours, part of the way through."""
    if size > _ALWAYS_FITS and size > (total := usable_memory()):
        raise WilnetError(
            f"{what} need at least {size / 1e9:.1f} GB, and this machine, container or job has "
            f"{total / 1e9:.1f}. Merge rare classes, use a part of the network, or ask for more "
            "memory."
        )


def check_class_count(count: int) -> None:
    enforce(
        "WILNET_MAX_CLASSES",
        count,
        f"There are {count:,} classes, so the class column may be an id column "
        "(choose another with --label-column).",
    )
