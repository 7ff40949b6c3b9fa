"""A split that shows a given number of labels."""

from wilnet.errors import WilnetError
from wilnet.study.splits import Draw, Split
from wilnet.study.store import Instance


def count(instance: Instance, size: int, draw: Draw) -> Split:
    """Show so many labels, whatever their classes."""
    labelled = instance.labelled
    if size >= labelled.size:
        raise WilnetError(f"`count: {size}` leaves none of {labelled.size:,} to test. Lower it.")
    return Split(draw.sample(labelled, size))
