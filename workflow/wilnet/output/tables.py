"""Write tables that people open in spreadsheets."""

import re
from pathlib import Path

import pandas as pd

from wilnet.errors import WilnetError
from wilnet.support.files import PathLike, atomic_path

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


def write_table(frame: pd.DataFrame, path: PathLike, *, verbatim: bool = False) -> None:
    """CSV, or by the ending of `path` TSV, gzip or an Excel workbook."""
    name = Path(path).name.lower()
    with atomic_path(path) as partial:
        if name.endswith(".xlsx"):
            _write_workbook(frame, partial)
            return
        content = to_csv(frame, "\t" if ".tsv" in name else ",", verbatim=verbatim).encode()
        if name.endswith(".gz"):
            import gzip

            content = gzip.compress(content, compresslevel=6, mtime=0)
        partial.write_bytes(content)


def _write_workbook(frame: pd.DataFrame, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    if len(frame) > _SHEET_ROWS or any(ILLEGAL_CHARACTERS_RE.search(str(t)) for t in _texts(frame)):
        raise WilnetError("A sheet holds neither so many rows nor control characters. Write CSV.")
    workbook = Workbook(write_only=True)
    sheet = workbook.create_sheet("wilnet")

    def cell(value: object) -> object:
        if not isinstance(value, str):
            return None if value != value else value
        text = WriteOnlyCell(sheet, value)
        text.data_type = "s"  # openpyxl would take a leading = for a formula
        return text

    for row in [tuple(frame.columns), *frame.itertuples(index=False)]:
        sheet.append([cell(value) for value in row])
    workbook.save(path)
