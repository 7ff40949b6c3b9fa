"""A split that shows the same number of labels for each class."""

import numpy as np

from wilnet.errors import count_of, warn
from wilnet.study.splits import Draw, Split
from wilnet.study.store import Instance


def per_class(instance: Instance, size: int, draw: Draw) -> Split:
    """Show so many labels of each class. A smaller class keeps one node back, unless it has one."""
    members = [np.flatnonzero(instance.classes == each) for each in range(instance.class_count)]
    members = [nodes for nodes in members if nodes.size]
    sizes = [min(size, max(nodes.size - 1, 1)) for nodes in members]
    if short := sum(each < size for each in sizes):
        classes = count_of(short, "class", "classes")
        warn(f"`per_class: {size}` gives fewer labels to {classes} with too few nodes.")
    return Split(np.concatenate([draw.sample(*each) for each in zip(members, sizes, strict=True)]))
