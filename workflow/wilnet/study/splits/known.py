"""A split that shows a share of the labels."""

from wilnet.study.splits import Draw, Split, complement
from wilnet.study.splits.unknown_rate import unknown_rate
from wilnet.study.store import Instance


def known(instance: Instance, share: float, draw: Draw) -> Split:
    """Show the nodes that the paper's split leaves, when it hides the rest."""
    return unknown_rate(instance, complement(share), draw)
