"""Write tables, for spreadsheets and for programs."""

import gzip
import io
import json
import re
from pathlib import Path
from typing import Any

import pandas as pd

from wilnet.errors import WilnetError
from wilnet.support.files import PathLike, write_bytes

_FORMULA = re.compile(r"(?![+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$)[=+\-@\t\r].", re.DOTALL)
_SHEET_ROWS = 1_048_575


def as_text(value: object) -> object:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def formula_count(frame: pd.DataFrame) -> int:
    """How many distinct texts `to_csv` has to mark."""
    return len({value for value in _texts(frame) if as_text(value) is not value})


def _texts(frame: pd.DataFrame) -> list[object]:
    columns = [frame[name].unique().tolist() for name in frame if frame[name].dtype.kind == "O"]
    return [*frame.columns, *(value for column in columns for value in column)]


def to_csv(frame: pd.DataFrame, delimiter: str = ",", *, verbatim: bool = False) -> str:
    if not verbatim and formula_count(frame):
        frame = frame.apply(lambda c: c.map(as_text) if c.dtype.kind == "O" else c)
        frame = frame.rename(columns=as_text)
    return frame.to_csv(sep=delimiter, index=False, float_format="%.6g", lineterminator="\n")


def format_of(path: PathLike) -> str:
    """By the ending, before any .gz. One that names no format is CSV."""
    name = Path(path).name.lower()
    ending = name.removesuffix(".gz").rpartition(".")[2]
    if ending in ("xlsx", "parquet", "json", "graphml", "gexf"):
        return ending
    return "tsv" if ".tsv" in name else "csv"


def write_packed(path: PathLike, content: bytes) -> None:
    is_packed = Path(path).suffix.lower() == ".gz"
    write_bytes(path, gzip.compress(content, compresslevel=6, mtime=0) if is_packed else content)


def write_table(frame: pd.DataFrame, path: PathLike, *, verbatim: bool = False) -> None:
    kind = format_of(path)
    if kind in ("csv", "tsv"):
        content = to_csv(frame, "\t" if kind == "tsv" else ",", verbatim=verbatim).encode()
    elif kind in _WRITERS:
        content = _WRITERS[kind](frame)
    else:
        raise WilnetError(f"{path} names a graph format, but this is a table. Write CSV.")
    write_packed(path, content)


def _json(frame: pd.DataFrame) -> bytes:
    """A list of rows, one on each line; a missing value is null."""
    rows = frame.astype(object).where(frame.notna(), None).rename(columns=str).to_dict("records")
    lines = (json.dumps(row, ensure_ascii=False, default=str) for row in rows)
    return ("[\n" + ",\n".join(lines) + "\n]\n").encode()


def _parquet(frame: pd.DataFrame) -> bytes:
    frame = frame.rename(columns=str)
    for name in frame:
        if pd.api.types.infer_dtype(frame[name]) in ("mixed", "mixed-integer"):
            frame[name] = frame[name].map(str, na_action="ignore")  # a column has one type
    return frame.to_parquet(index=False)


def _workbook(frame: pd.DataFrame) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    if len(frame) > _SHEET_ROWS or any(ILLEGAL_CHARACTERS_RE.search(str(t)) for t in _texts(frame)):
        raise WilnetError("A sheet holds neither so many rows nor control characters. Write CSV.")
    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("wilnet")

    def cell(value: Any) -> object:
        if not isinstance(value, str):
            if not pd.api.types.is_scalar(value):
                return cell(str(value))
            return None if pd.isna(value) else value
        text = WriteOnlyCell(sheet, value)
        text.data_type = "s"  # openpyxl would take a leading = for a formula
        return text

    for row in [tuple(frame.columns), *frame.itertuples(index=False)]:
        sheet.append([cell(value) for value in row])
    workbook.save(content := io.BytesIO())
    return content.getvalue()


_WRITERS = {"json": _json, "parquet": _parquet, "xlsx": _workbook}
