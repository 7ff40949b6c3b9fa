"""Turn a column of weights into numbers, or say which one is wrong."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.options import InputOptions
from wilnet.readers.columns.numbers import Marks, plain_numbers, read_numbers
from wilnet.readers.missing import NO_NUMBER, is_among
from wilnet.readers.spellings import as_texts

_SIGNS = {"+": "1", "positive": "1", "-": "-1", "−": "-1", "negative": "-1"}


def parse_weights(
    values: pd.Series,
    place: Callable[[int], str],
    options: InputOptions,
    delimiter: str | None = None,
    may_have_gaps: bool = False,
) -> Array:
    """`place` describes a position, such as 'Line 7'. If a minority may be blank, they are NaN."""
    is_text, signed = values.dtype.kind not in "biuf", options.signed
    marks = Marks(options.decimal if is_text else None, delimiter)
    if not is_text:
        weights = values.to_numpy(dtype=np.float64, na_value=np.nan)
    elif marks.usual == "." and (plain := plain_numbers(values)) is not None:
        weights = plain
    else:
        codes, distinct = pd.factorize(values, use_na_sentinel=False)
        texts = [str(value).strip() for value in distinct.tolist()]
        texts = [_SIGNS.get(text.lower(), text) for text in texts] if signed else texts
        numbers = read_numbers(texts, marks, obey=True)
        if (doubtful := numbers.doubtful) is not None:
            raise WilnetError(
                f"{place(int(np.argmax(codes == doubtful)))}: the weight {texts[doubtful]!r} "
                "can be read in two ways. Give the decimal mark with --decimal . or --decimal ,"
            )
        weights = numbers.values[codes]
    faults = np.flatnonzero(~(np.isfinite(weights) & (signed | (weights >= 0))))
    if may_have_gaps and 2 * faults.size < weights.size:
        blanks = pc.utf8_lower(as_texts(values.iloc[faults]))
        faults = faults[~is_among(blanks, NO_NUMBER)]
    for wrong in faults[:1]:
        fault = (
            "is negative. If such edges mean the opposite of a tie, give --signed. Or correct it"
            if np.isfinite(weights[wrong])
            else "is not a finite number in the unit of the others. Correct it"
        )
        raise WilnetError(
            f"{place(int(wrong))}: the weight {str(values.iloc[wrong])[:60]!r} {fault}, choose "
            "another --weight-column, or give --unweighted."
        )
    return np.asarray(weights)
