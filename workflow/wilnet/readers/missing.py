"""The one rule for cells that stand for nothing, and the one for yes and no, in every role."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wilnet.data.spellings import as_texts, whole_number
from wilnet.errors import warn
from wilnet.graph import Array
from wilnet.notices import Notice, Option
from wilnet.options import as_list

SPREADSHEET_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!",
                      "#SPILL!", "#CALC!")  # fmt: skip
# As programs write a missing value. R's NA is apart: among codes of two letters, it is Namibia.
WRITTEN = ("", "NULL", "null", "\\N", "NaN", "nan", "NaT", "<NA>", "None", "N/A", "n/a")
# In lower case: what is missing among numbers, what among words, and what people may mean so.
NO_NUMBER = {"na", *map(str.lower, WRITTEN + SPREADSHEET_ERRORS)}
BLANKS = NO_NUMBER - {"none"}
MARKERS = {*NO_NUMBER, "?", "-", "–", "—", "unknown", "missing", "unlabelled", "unlabeled"}
YES, NO = ("true", "yes", "1"), ("false", "no", "0")


def is_among(texts: pa.Array, words: Iterable[str]) -> Array:
    return np.asarray(pc.is_in(texts, pa.array(list(words), texts.type)))


def missing_ids(ids: pa.Array, declared: Any, notes: list[Notice]) -> Array:
    """Return which of the distinct ids name no node: the `declared` ones, or else the markers."""
    if declared is not None:
        return is_among(ids, ["", *map(str, as_list(declared))])
    markers, suspects = [""], ids.filter(is_among(pc.utf8_lower(ids), MARKERS)).to_pylist()
    is_code = "NA" in suspects and pc.sum(pc.match_substring_regex(ids, "^[A-Z]{2}$")).as_py() > 1
    for text in sorted({*suspects} - {"", *SPREADSHEET_ERRORS}):
        if text in WRITTEN or (text == "NA" and not is_code):
            markers.append(text)
            notes.append(Notice("ids.marker", text=text))
        else:
            warn(Notice("ids.marker_as_node", text=text, option=Option("missing_ids", [text])))
    return is_among(ids, markers)


def marks_in(column: pd.Series) -> Array | None:
    """Return 1 for yes, 0 for no and NaN for a blank; or None if it holds anything else."""
    cells = as_texts(column).dictionary_encode()
    if len(cells.dictionary) > len(BLANKS):
        return None
    words = [text.strip().lower() for text in cells.dictionary.to_pylist()]
    words = [whole_number(word.replace(",", ".")) or word for word in words]
    known = dict.fromkeys(BLANKS, np.nan) | dict.fromkeys(YES, 1) | dict.fromkeys(NO, 0)
    for yes, no in ("yn", "tf"):  # a letter alone may be a name
        known |= {yes: 1, no: 0} if {yes, no} <= {*words} else {}
    if not {*words} <= {*known}:
        return None
    return np.array([known[word] for word in words], dtype=float)[cells.indices.to_numpy()]
