"""Ids and class names as text: when two spellings are one, and in which order ids come."""

import re
import unicodedata
from decimal import Decimal
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wilnet.errors import warn
from wilnet.graph import Array
from wilnet.notices import Notice

_INVISIBLE = {0x00A0: " ", 0x202F: " ", 0x200B: None, 0x2060: None}
_UNSPACED = re.compile("[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]")
_MOST_COMPARED = 200_000
_DIGITS = re.compile(r"-?[0-9]+")
_DECORATED = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]*)?([eE]\+?[0-9]{1,2})?")
# R writes the exact 100000 as 1e+05, so a small e counts only in longer numbers.
_EXPONENT = r"^\d([.,]\d+)?(E\+\d\d|e\+(1[1-9]|[2-9]\d))$"
_LONG_NUMBER, _SURE_DIGITS = r"^[1-9]\d{15,39}$", 14
_GENE_DATE = re.compile(
    r"(?i)(?:(?P<before>\d\d?)[-. ] ?)?(?P<name>sep|mar|oct|dec)(?:-(?P<after>\d\d?))?"
    r"|\d{4}-(?P<month>03|09|10|12)-(?P<day>\d\d)"
)
_GENE_STEMS = {
    **dict.fromkeys(("sep", "09"), ("SEP", "SEPTIN", "SEPT")),
    **dict.fromkeys(("mar", "03"), ("MARC", "MARCHF", "MARCH")),
    **dict.fromkeys(("oct", "10"), ("OCT",)),
    **dict.fromkeys(("dec", "12"), ("DEC",)),
}


def as_index(values: Any) -> pd.Index:
    """Return an index that keeps tuples as single ids."""
    if isinstance(values, pa.Array | pa.ChunkedArray):
        return pd.Index(values.to_pandas(), copy=False)
    return pd.Index(values, tupleize_cols=False)


def as_texts(values: Any) -> pa.Array:
    """Return an array, a column or an index as Arrow text, in which a missing value is empty."""
    if isinstance(values.dtype, pd.CategoricalDtype):
        codes = pd.Categorical(values).codes
        return as_texts(values.dtype.categories).take(pa.array(codes, mask=codes < 0)).fill_null("")
    if values.dtype.kind in "iu" or is_text(values):
        texts = pa.array(values, from_pandas=True)
        texts = texts.combine_chunks() if isinstance(texts, pa.ChunkedArray) else texts
        return texts.cast(pa.large_string()).fill_null("")
    texts = ["" if is_missing(value) else str(value) for value in values.tolist()]
    return pa.array(texts, pa.large_string())


def without_blanks(texts: pa.Array) -> pa.Array:
    """Return the texts with null for each empty one, so that Arrow can cast the others."""
    return pc.if_else(pc.equal(texts, ""), pa.scalar(None, texts.type), texts)


def is_text(values: Any) -> bool:
    if values.dtype == object:
        return pd.api.types.infer_dtype(values) == "string"
    return pd.api.types.is_string_dtype(values.dtype)


def is_missing(value: object) -> bool:
    return pd.api.types.is_scalar(value) and bool(pd.isna([value])[0])


def numbered_ids(count: int, first: int = 0) -> pd.Index:
    """Return row numbers as text, like every id that comes from a file."""
    return as_index(as_texts(np.arange(first, first + count)))


def as_seen(texts: pa.Array) -> pa.Array:
    """Return one form for texts that look the same: accents composed, no odd or outer spaces."""
    foreign = pc.invert(pc.string_is_ascii(texts))
    if pc.any(foreign).as_py():
        others = texts.filter(foreign).to_pylist()
        composed = [unicodedata.normalize("NFC", text).translate(_INVISIBLE) for text in others]
        texts = pc.replace_with_mask(texts, foreign, pa.array(composed, texts.type))
    return pc.utf8_trim_whitespace(texts)


def words_in(text: str) -> list[str]:
    """Return the words in lower case, with their vowel signs. Chinese goes by character."""
    words = _word_pattern(text.isascii()).findall(text.lower())
    # Thai and its neighbours put no space between words, so their syllables count too.
    runs = filter(_UNSPACED.match, words)
    return words + [syllable for run in runs for syllable in re.findall(r"\w+\W*", run)]


@cache
def _word_pattern(is_ascii: bool) -> re.Pattern[str]:
    """Python's \\w leaves out combining marks and joiners."""
    characters = map(chr, range(0 if is_ascii else 0x20000))
    marks = "".join(each for each in characters if unicodedata.category(each)[0] == "M")
    return re.compile(rf"[\u3040-\u9fff]|(?:[^\W\u3040-\u9fff][{marks}\u200c\u200d]*)+")


def whole_number(text: str) -> str | None:
    """Return the plain spelling of 2.0 or 1e+05, or None for no whole number. 007 stays 007."""
    if _DIGITS.fullmatch(text):
        return text
    is_whole = _DECORATED.fullmatch(text) and int(number := Decimal(text)) == number
    return str(int(number)) if is_whole else None


def as_whole_numbers(texts: pa.Array) -> pa.Array | None:
    """Return the plain spellings, if every text is a whole number or empty."""
    if pc.all(pc.ascii_is_decimal(texts)).as_py():
        return texts
    for part in (texts[:20], texts):  # most tables of names fail at once
        plain = [text and whole_number(text) for text in part.to_pylist()]
        if None in plain:
            return None
    return pa.array(plain, texts.type)


def as_integers(ids: pd.Index) -> pd.Index | None:
    """Return the ids as integers, if all are whole numbers and none becomes another's twin."""
    texts = as_whole_numbers(as_seen(as_texts(ids)))
    if texts is None or "" in (plain := texts.to_pylist()):
        return None
    numbers = pd.Index([int(text) for text in plain], dtype=None if plain else np.int64)
    return numbers if numbers.is_unique else None


def merge_spellings(texts: pa.Array, notes: list[Notice]) -> tuple[Array, pa.Array]:
    """Return each distinct text's number, and the texts by their numbers.

    One that is spelt in several ways takes its plain form; the others stay as they are.
    """
    seen = as_seen(texts)
    numbers = as_whole_numbers(seen)
    plain = seen if numbers is None else numbers
    if plain.equals(texts):
        return np.arange(len(texts)), texts
    encoded = plain.dictionary_encode()
    codes = encoded.indices.to_numpy()
    is_shared = np.bincount(codes) > 1
    own = pc.utf8_trim_whitespace(texts).take(np.unique(codes, return_index=True)[1])
    if len(merged := seen.filter(pc.and_(pc.not_equal(seen, plain), is_shared[codes]))):
        notes.append(one_number_note(merged[0].as_py()))
    return codes, pc.if_else(is_shared, encoded.dictionary, own)


def truth_spelling(name: object) -> object:
    """Return True or False for that word in any case, and anything else as it is."""
    return {"true": True, "false": False}.get(str(name).strip().lower(), name)


def class_key(name: object) -> str:
    """Return one spelling for a class, whichever program has saved it."""
    text = str(truth_spelling(name)).strip()
    return whole_number(text) or text


def merge_truth_values(classes: pd.Index, notes: list[Notice]) -> tuple[Array, pd.Index]:
    """Return each distinct class's number, and the classes by number, with TRUE and True as one.

    Every program spells these two words in its own way. The first spelling stays.
    """
    firsts = np.arange(len(classes))
    seen: dict[bool, int] = {}
    for position, name in enumerate(classes.tolist()):
        if isinstance(value := truth_spelling(name), bool):
            firsts[position] = seen.setdefault(value, position)
    kept, numbers = np.unique(firsts, return_inverse=True)
    for position in np.flatnonzero(firsts != np.arange(len(classes)))[:1]:
        both = classes[[firsts[position], position]]
        notes.append(Notice("labels.spellings_merged", spellings=both))
    return numbers, classes[kept]


def one_number_note(example: object) -> Notice:
    """Say that a spelling such as 7.0 was taken for the plain number."""
    return Notice("ids.spellings_merged", example=example, plain=whole_number(str(example)))


def id_order(ids: pd.Index | pa.Array) -> Array:
    """Return the order of ids by length and then text, so that 9 precedes 10 in either type."""
    if isinstance(ids, pd.Index):
        if ids.dtype.kind in "iu" and (ids.empty or ids.min() >= 0):
            return np.argsort(ids.to_numpy(), kind="stable")
        ids = as_texts(ids)
    keys = pa.table({"length": pc.utf8_length(ids), "text": ids})
    order = pc.sort_indices(keys, [("length", "ascending"), ("text", "ascending")])
    return np.asarray(order.to_numpy(), dtype=np.intp)


def loosely(texts: pa.Array) -> pa.Array:
    """Remove what a slip of the hand changes: case, width, leading zeros and a final stop."""
    if not pc.all(pc.string_is_ascii(texts)).as_py():
        texts = pc.utf8_normalize(texts, "NFKC")
    return pc.utf8_ltrim(pc.utf8_rtrim(pc.utf8_lower(texts), "."), "0")


def undated(texts: pa.Array) -> list[pa.Array]:
    """Return the gene symbols that a spreadsheet would turn into these dates, such as 2-Sep."""
    dates = [_GENE_DATE.fullmatch(text) for text in texts[:_MOST_COMPARED].to_pylist()]
    if not any(dates):
        return []
    dates += [None] * (len(texts) - len(dates))

    def symbol(date: re.Match[str] | None, choice: int) -> str:
        stems = _GENE_STEMS[(date["name"] or date["month"]).lower()] if date else ()
        day = date and int(date["before"] or date["after"] or date["day"] or 0)
        return f"{stems[choice]}{day}" if choice < len(stems) else ""

    return [pa.array([symbol(date, i) for date in dates], texts.type) for i in range(3)]


def rounded_ids(ids: pa.Array, nodes: pa.Array | None = None) -> Notice | None:
    """Say so if some of these ids are long numbers that have lost digits.

    A spreadsheet writes 4.46621E+12 into CSV. It also keeps only 15 digits, which shows beside
    the `nodes` that the ids were meant to name.
    """
    suspects = ids.filter(pc.match_substring_regex(ids, _EXPONENT)).to_pylist()
    long = ids.filter(pc.match_substring_regex(ids, _LONG_NUMBER)).to_pylist()
    if long and nodes is not None:
        real = nodes.filter(pc.match_substring_regex(nodes, _LONG_NUMBER)).to_pylist()
        starts = {(len(text), text[:_SURE_DIGITS]) for text in real}
        suspects += [
            text
            for text in long
            if (len(text), text[:_SURE_DIGITS]) in starts
            and (not text[_SURE_DIGITS + 1 :].strip("0") or int(float(text)) == int(text))
        ]
    if not suspects:
        return None
    return Notice("ids.rounded", ids=dict.fromkeys(suspects))


def likely_slips(ids: pa.Array) -> list[Notice]:
    """Return notes on distinct ids that may be slips: a word among numbers, or a near twin."""
    odd = ids.filter(pc.invert(pc.ascii_is_decimal(ids)))
    if rounded := rounded_ids(odd):
        warn(rounded)
    if odd and len(odd) <= len(ids) / 3:
        return [Notice("ids.words_among_numbers", ids=odd[:6].to_pylist())]
    if not odd or len(ids) > _MOST_COMPARED:
        return []
    codes = loosely(odd).dictionary_encode().indices.to_numpy()
    if not (twins := np.flatnonzero(np.bincount(codes)[codes] > 1)).size:
        return []
    alike = odd.take(twins[np.argsort(codes[twins], kind="stable")][:6]).to_pylist()
    return [Notice("ids.look_alike", ids=alike)]


def is_number(text: str) -> bool:
    return re.fullmatch(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", text) is not None
