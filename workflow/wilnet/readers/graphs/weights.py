"""Turn a column of weights into numbers, or say which one is wrong."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow as pa

from wilnet.errors import WilnetError
from wilnet.graph import Array

_SPACE_IN_NUMBER = re.compile(r"(?<=\d)[ \xa0\u202f'](?=\d{3}(?!\d))")  # 1 200,5
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(\{mark}\d{{3}})+(?![\d{mark}])") for mark in ".,"}


def parse_weights(
    values: pd.Series,
    place: Callable[[int], str],
    decimal: str | None = None,
    delimiter: str | None = None,
) -> Array:
    """`place` describes a position in `values`, such as 'Line 7'."""
    if decimal not in (None, ".", ","):
        raise WilnetError(f"--decimal is '.' or ',', not {decimal!r}.")
    if values.dtype.kind in "biuf":
        weights = values.to_numpy(dtype=np.float64, na_value=np.nan)
    elif decimal != "," and delimiter != ";" and (plain := plain_numbers(values)) is not None:
        weights = plain
    else:
        codes, distinct = pd.factorize(values, use_na_sentinel=False)
        texts = [_SPACE_IN_NUMBER.sub("", str(value).strip()) for value in distinct.tolist()]
        if decimal is None:
            decimal, doubtful = _decimal_mark(texts, delimiter)
            if doubtful is not None:
                raise WilnetError(
                    f"{place(int(np.argmax(codes == doubtful)))}: the weight {texts[doubtful]!r} "
                    "can be read in two ways. Give the decimal mark with --decimal . or --decimal ,"
                )
        weights = np.array([_number(text, decimal) for text in texts], dtype=np.float64)[codes]
    wrong = np.flatnonzero(~(np.isfinite(weights) & (weights >= 0)))
    if wrong.size:
        raise WilnetError(
            f"{place(int(wrong[0]))}: the weight {str(values.iloc[wrong[0]])[:60]!r} is not a "
            "finite number of at least 0. Correct it, choose another --weight-column, or give "
            "--unweighted."
        )
    return np.asarray(weights)


def plain_numbers(values: pd.Series) -> Array | None:
    """The numbers in a column of text, if it holds nothing else."""
    if not isinstance(values.dtype, pd.ArrowDtype):
        return None
    try:
        return np.asarray(pa.array(values).cast(pa.float64()))
    except pa.ArrowException:
        return None


def parse_numbers(texts: pd.Series) -> Array:
    """With NaN for whatever is no number."""
    numbers = plain_numbers(texts)
    return np.asarray(pd.to_numeric(texts.astype(object), "coerce")) if numbers is None else numbers


def _decimal_mark(texts: list[str], delimiter: str | None) -> tuple[str, int | None]:
    """The decimal mark, and the position of a value that leaves it in doubt."""
    marked = {mark: [i for i, text in enumerate(texts) if mark in text] for mark in ".,"}
    # A mark is shown to be decimal by a number in which it cannot separate thousands.
    shown = [
        mark
        for mark, positions in marked.items()
        if any(
            not _GROUPED[mark].match(texts[i]) and np.isfinite(_number(texts[i], mark))
            for i in positions
        )
    ]
    if len(shown) == 1:
        return shown[0], None
    usual, unusual = (",", ".") if delimiter == ";" else (".", ",")
    doubtful = [i for i in marked[unusual] if np.isfinite(_number(texts[i], unusual))]
    return usual, doubtful[0] if doubtful else None


def _number(text: str, decimal: str) -> float:
    thousands = "," if decimal == "." else "."
    if _GROUPED[thousands].match(text):
        text = text.replace(thousands, "")
    try:
        return np.nan if thousands in text or "_" in text else float(text.replace(",", "."))
    except ValueError:
        return np.nan
