"""Write tables, for spreadsheets and for programs."""

import io
import json
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wilnet.data.spellings import as_texts
from wilnet.errors import WilnetError
from wilnet.graph import Array
from wilnet.notices import Notice
from wilnet.output.formats import format_of, write_packed
from wilnet.output.latex import to_latex
from wilnet.readers.own_tables.layouts import FORMULA, SHEET
from wilnet.system.files import PathLike
from wilnet.system.threads import in_threads

_CELLS_IN_A_PIECE, _PIECES_AT_ONCE, _MANY_ROWS = 400_000, 16, 10_000
_POWERS = 10.0 ** np.array([5, *range(35, 5, -1)])  # by exponent: 0, then -30 to -1
_OF_VALUES = ("value", "low", "high")
_SHEET_ROWS = 1_048_575


def as_text(value: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{value}" if isinstance(value, str) and FORMULA.match(value) else value


def formula_count(frame: pd.DataFrame) -> int:
    """Return how many distinct texts `to_csv` has to mark."""
    suspects = [*frame.columns]
    for _, column in frame.items():
        if column.dtype.kind != "O":
            continue
        texts = as_texts(column.drop_duplicates() if column.dtype == "category" else column)
        suspects += texts.filter(_may_be_formula(texts)).unique().to_pylist()
    return len({text for text in suspects if as_text(text) is not text})


def _may_be_formula(texts: pa.Array) -> pa.Array:
    return pc.is_in(pc.utf8_slice_codeunits(texts, 0, 1), pa.array(list("=+-@\t\r"), texts.type))


def to_csv(frame: pd.DataFrame, delimiter: str = ",", *, verbatim: bool = False) -> Iterator[Any]:
    """Yield UTF-8, made on all cores. Numbers have six digits, but for estimates and values."""
    separator, newline = (pa.scalar(mark, pa.large_string()) for mark in (delimiter, "\n"))
    exact = _exact_columns(frame)

    def cells(column: pd.Series) -> pa.Array:
        if column.dtype.kind == "f":
            values = column.to_numpy(dtype=np.float64, na_value=np.nan)
            return (
                _exactly(values)
                if column.name in exact
                else _numbers(values, len(frame) >= _MANY_ROWS)
            )
        if column.dtype == "category" and len(column.cat.categories) < len(column):
            codes = column.cat.codes.to_numpy()
            names = cells(pd.Series(column.cat.categories, dtype=object))
            return names.take(pa.array(codes, mask=codes < 0)).fill_null("")
        texts = as_texts(column)
        if not verbatim and column.dtype.kind == "O":
            texts = _changed(texts, _may_be_formula(texts), as_text)
        needs_quotes = pc.match_substring_regex(texts, f'[{delimiter}"\\r\\n]')
        return _changed(texts, needs_quotes, lambda text: '"' + text.replace('"', '""') + '"')

    def lines(rows: pd.DataFrame) -> Any:
        joined = pc.binary_join_element_wise(*(cells(c) for _, c in rows.items()), separator)
        return pc.binary_join(pa.LargeListArray.from_arrays([0, len(rows)], joined), newline)[
            0
        ].as_buffer()

    header = pd.DataFrame([[str(name) for name in frame.columns]], dtype=object)
    size = _CELLS_IN_A_PIECE // max(frame.shape[1], 1) + 1
    pieces = [header, *(frame.iloc[start : start + size] for start in range(0, len(frame), size))]
    for start in range(0, len(pieces), _PIECES_AT_ONCE):
        for text in in_threads(lines, pieces[start : start + _PIECES_AT_ONCE]):
            yield from (text, b"\n")


def _changed(texts: pa.Array, mask: pa.Array, change: Callable[[str], object]) -> pa.Array:
    if not pc.any(mask).as_py():
        return texts
    changed = [change(text) for text in texts.filter(mask).to_pylist()]
    return pc.replace_with_mask(texts, mask, pa.array(changed, texts.type))


def _exactly(values: Array) -> pa.Array:
    return pa.array(values, from_pandas=True).cast(pa.large_string()).fill_null("")


def _numbers(values: Array, are_many: bool) -> pa.Array:
    """Write numbers as "%.6g" does, which itself is too slow for millions."""
    if not are_many or not ((values >= 0) & (values <= 1)).all():
        texts = ["" if value != value else f"{value:.6g}" for value in values.tolist()]
        return pa.array(texts, pa.large_string())
    # Six digits survive in float32, whose shortest spelling is much quicker to find.
    scale = _POWERS[np.floor(np.log10(values.clip(1e-30))).astype(np.intp)]
    return pa.array((np.rint(values * scale) / scale).astype(np.float32)).cast(pa.large_string())


def write_table(frame: pd.DataFrame, path: PathLike, *, verbatim: bool = False) -> None:
    """Write the one of `formats.TABLES` that the path names."""
    if (kind := format_of(path)) in ("csv", "tsv"):
        write_packed(path, to_csv(frame, "\t" if kind == "tsv" else ",", verbatim=verbatim))
    else:
        write_packed(path, [_WRITERS[kind](frame)])


def _latex(frame: pd.DataFrame) -> bytes:
    """Numbers have three decimals, but for estimates, values and ranks."""

    def cells(column: pd.Series) -> list[str]:
        if column.dtype.kind != "f" or column.name in ("node", "label"):
            return list(as_texts(column).to_pylist())
        is_rank = str(column.name).startswith("shortlist") and (column.dropna() % 1 == 0).all()
        layout = ".12g" if is_rank or column.name in _exact_columns(frame) else ".3f"
        return ["" if pd.isna(value) else format(value, layout) for value in column]

    texts = pd.DataFrame(dict(enumerate(cells(column) for _, column in frame.items())))
    alignment = "".join("r" if kind.kind in "iuf" else "l" for kind in frame.dtypes)
    return to_latex(texts.set_axis(frame.columns, axis=1), alignment).encode()


def _exact_columns(frame: pd.DataFrame) -> tuple[str, ...]:
    return _OF_VALUES if {*_OF_VALUES, "node", "status"} <= {*frame.columns} else ()


def _json(frame: pd.DataFrame) -> bytes:
    """Return a list of rows, one on each line; a missing value is null."""
    rows = frame.astype(object).where(frame.notna(), None).rename(columns=str).to_dict("records")
    lines = (json.dumps(row, ensure_ascii=False, default=str) for row in rows)
    return ("[\n" + ",\n".join(lines) + "\n]\n").encode()


def _typed(frame: pd.DataFrame) -> pd.DataFrame:
    frame = frame.rename(columns=str).reset_index(drop=True)
    frame.attrs = {}
    for name in frame:
        is_mixed = pd.api.types.infer_dtype(frame[name]) in ("mixed", "mixed-integer")
        if is_mixed or _has_longer(frame[name], 2**63):
            frame[name] = frame[name].map(str, na_action="ignore")  # a column has one type
    return frame


def _has_longer(column: pd.Series, bound: int) -> bool:
    """Return whether it holds a whole number that a format would round or refuse."""
    return column.dtype.kind in "iuO" and any(
        isinstance(value, int) and abs(value) >= bound for value in column.tolist()
    )


def _feather(frame: pd.DataFrame) -> bytes:
    table, content = pa.Table.from_pandas(_typed(frame), preserve_index=False), io.BytesIO()
    with pa.ipc.new_file(content, table.schema) as writer:
        writer.write_table(table)
    return content.getvalue()


def _workbook(frame: pd.DataFrame) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    texts = [
        *frame.columns,
        *(t for _, c in frame.items() if c.dtype.kind == "O" for t in c.unique()),
    ]
    if len(frame) > _SHEET_ROWS or any(ILLEGAL_CHARACTERS_RE.search(str(text)) for text in texts):
        raise WilnetError(Notice("output.sheet_limits"))
    # A sheet's numbers have 15 digits.
    long = {
        n: c.astype(object).map(str, na_action="ignore")
        for n, c in frame.items()
        if _has_longer(c, 10**15)
    }
    frame = frame.copy()
    for name, column in long.items():
        frame[name] = column
    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet(SHEET)

    headings = [str(n) if isinstance(n, int) and abs(n) >= 10**15 else n for n in frame.columns]

    def cell(value: Any) -> object:
        if not isinstance(value, str):
            if not pd.api.types.is_scalar(value):
                return cell(str(value))
            return None if pd.isna(value) else value
        text = WriteOnlyCell(sheet, value)
        text.data_type = "s"  # openpyxl would take a leading = for a formula
        return text

    for row in [headings, *frame.itertuples(index=False)]:
        sheet.append([cell(value) for value in row])
    workbook.save(content := io.BytesIO())
    return content.getvalue()


_WRITERS: dict[str, Callable[[pd.DataFrame], bytes]] = {
    "xlsx": _workbook,
    "parquet": lambda frame: _typed(frame).to_parquet(index=False),
    "feather": _feather,
    "json": _json,
    "tex": _latex,
}
