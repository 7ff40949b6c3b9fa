"""The paper's split, which hides a share of the labels."""

from wilnet.study.splits import Draw, Split
from wilnet.study.store import Instance


def unknown_rate(instance: Instance, rate: float, draw: Draw) -> Split:
    """Show a sample of exact size, and leave at least one node on each side."""
    labelled = instance.labelled
    size = max(round((1 - rate) * labelled.size), draw.fewest_labels)
    return Split(draw.sample(labelled, min(size, labelled.size - 1)))
