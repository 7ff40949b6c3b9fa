"""The splits that come with a data set."""

import numpy as np

from wilnet.errors import WilnetError, count_of
from wilnet.study.splits import Draw, Split
from wilnet.study.store import Instance


def published(instance: Instance, count: bool | int, draw: Draw) -> Split:
    """Take the splits in turn, or the first `count` of them, and start again after the last."""
    if instance.splits is None:
        raise WilnetError("The data have no published split. Give `split` or `split_file`.")
    available = instance.splits.shape[1]
    if count > available:
        raise WilnetError(
            f"The file holds only {count_of(available, 'split')}, and not {count}. Ask for fewer."
        )
    number = draw.replicate % (available if count is True else count)
    has_class = instance.classes >= 0
    training, test = (np.flatnonzero(mask & has_class) for mask in instance.splits[:, number])
    if instance.validation is None:
        return Split(training, test)
    return Split(training, test, np.flatnonzero(instance.validation[number] & has_class))
