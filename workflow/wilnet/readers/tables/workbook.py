"""Read a sheet of an Excel workbook as tab-separated text, so that it shares the table reader."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable
from itertools import islice
from typing import Any

from wilnet.errors import WilnetError
from wilnet.readers.source import Source

_UNCALCULATED = re.compile(rb'<c r="([A-Z]+\d+)"[^>]*><f[^<]*(?:</f>|/>)(?:<v ?/>|<v></v>)?</c>')


def is_workbook(source: Source) -> bool:
    return source.content.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in source.content


def sheet_text(source: Source, is_likely: Callable[[list[list[str]]], bool]) -> bytes:
    """`is_likely` judges a sheet by its first rows, when there are several."""
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
        for name in archive.namelist():
            content = archive.read(name) if name.endswith((".xml", ".rels")) else b""
            if b"<!ENTITY" in content:
                raise WilnetError(
                    "It declares XML entities, which are never resolved. Save as CSV."
                )
            if b't="str"' not in content and (formula := _UNCALCULATED.search(content)):
                raise WilnetError(
                    f"Cell {formula[1].decode()} is a formula with no stored result. "
                    "Open the workbook and save it again, or store the cell as text."
                )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about styles, which are not read
        workbook = openpyxl.load_workbook(
            io.BytesIO(source.content), read_only=True, data_only=True
        )
        heads = {}
        for sheet in workbook.worksheets:
            sheet.reset_dimensions()  # some writers store a wrong size
            head = [[_text(cell) for cell in row] for row in islice(sheet.iter_rows(), 100)]
            if any(map(any, head)):
                heads[sheet.title] = head
        likely = [title for title, head in heads.items() if is_likely(head)]
        sheet = workbook[source.choose("sheet", list(heads), likely)]
        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        for row in sheet.iter_rows():
            cells = [_text(cell) for cell in row]
            writer.writerow(cells if any(cells) else [])
    return text.getvalue().encode()


def _text(cell: Any) -> str:
    """A cell as it is shown, where that bears on an id: 7.0 is 7, and 007 if formatted so."""
    value = cell.value
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return "" if value is None else str(value)
