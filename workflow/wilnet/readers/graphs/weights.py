"""Turn a column of weights into numbers, or say which one is wrong."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.notices import Notice
from wilnet.options import InputOptions
from wilnet.readers.columns.numbers import Marks, measurements

_SIGNS = {"+": "1", "positive": "1", "-": "-1", "−": "-1", "negative": "-1"}


def parse_weights(
    values: pd.Series,
    place: Callable[[int], str],
    options: InputOptions,
    delimiter: str | None = None,
    gaps: bool = False,
) -> Array:
    """Parse weights, of which with `gaps` a minority may be NaN. `place` names a row."""
    marks = Marks(None if values.dtype.kind in "biuf" else options.decimal, delimiter)
    weights, is_blank, _ = measurements(values, marks, place, _SIGNS if options.signed else {})
    is_right = np.isfinite(weights) & (options.signed | (weights >= 0))
    is_gap = is_blank & (gaps and 2 * is_blank.sum() < is_blank.size)
    for wrong in np.flatnonzero(~is_right & ~is_gap)[:1]:
        where, text = place(int(wrong)), str(values.iloc[wrong])[:60]
        if np.isfinite(weights[wrong]):
            raise WilnetError(Notice("graph.negative_weight", place=where, text=text))
        raise WilnetError(Notice("graph.bad_weight", place=where, text=text))
    return np.asarray(weights)
