"""Read a sheet of a workbook as tab-separated text, so that it shares the table reader."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable
from html import unescape
from typing import Any

from defusedxml.ElementTree import fromstring

from wilnet.errors import WilnetError
from wilnet.notices import Notice
from wilnet.readers.source import Source
from wilnet.system import limits

SheetTest = Callable[[list[list[str]]], bool]
Rows = list[list[str]]

_UNCALCULATED = re.compile(rb'<c r="([A-Z]+\d+)"[^>]*><f[^<]*(?:</f>|/>)(?:<v ?/>|<v></v>)?</c>')
_ERROR_OR_PADDED = re.compile(rb' t="e"|formatCode="00+"')
_INDEX_PARTS = ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
_BYTES_PER_CELL = 32


def is_workbook(source: Source) -> bool:
    return source.content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheet_names(source: Source) -> list[str]:
    """Return the names of the sheets that hold anything."""
    return list(_filled_sheets(source.content, _xml_parts(source.content)))


def has_comments_or_formulas(source: Source) -> bool:
    parts = _xml_parts(source.content).items()
    return any("comment" in name.lower() or re.search(rb"<f[ >]", part) for name, part in parts)


def _filled_sheets(content: bytes, parts: dict[str, bytes]) -> dict[str, Rows]:
    for part in parts.values():
        _check_part(part)
    return {title: rows for title, rows in _sheets(content).items() if any(map(any, rows))}


def sheet_text(source: Source, is_likely: SheetTest) -> bytes:
    """Return a sheet as text. Among several, `is_likely` judges each by its first rows."""
    parts = _xml_parts(source.content)
    sheets = _filled_sheets(source.content, parts)
    likely = [title for title, rows in sheets.items() if is_likely(rows[:100])]
    title = source.choose("sheet", list(sheets), likely)
    rows = sheets[title]
    _check_results(_sheet_xml(parts, title))
    if "xl/workbook.xml" in parts and any(map(_ERROR_OR_PADDED.search, parts.values())):
        _restore_shown_text(source.content, title, rows)
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerows(row if any(row) else [] for row in rows)
    return text.getvalue().encode()


def _xml_parts(content: bytes) -> dict[str, bytes]:
    if not content.startswith(b"PK"):
        return {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {n: archive.read(n) for n in archive.namelist() if n.endswith((".xml", ".rels"))}


def _check_part(content: bytes) -> None:
    if b"<!ENTITY" in content:
        raise WilnetError(Notice("tables.workbook_entities"))
    # calamine holds a sheet as one block, however few of its cells are filled.
    if filled := re.findall(rb'<c r="([A-Z]+)(\d+)"[^>]*(?<!/)>', content):
        width = max(_column_number(letters) for letters in {cell[0] for cell in filled})
        limits.check_unpacked_size(_BYTES_PER_CELL * width * int(filled[-1][1]))


def _sheet_xml(parts: dict[str, bytes], title: str) -> bytes:
    """Return a sheet's XML in an .xlsx or .ods file, or nothing in a binary format."""
    for table in parts.get("content.xml", b"").split(b"<table:table ")[1:]:
        name = re.search(rb'table:name="([^"]*)', table)
        if name and unescape(name[1].decode()) == title:
            return table
    if not all(name in parts for name in _INDEX_PARTS):
        return b""
    sheets, links = (fromstring(parts[name]).iter() for name in _INDEX_PARTS)
    sheet = next(s for s in sheets if s.tag.endswith("}sheet") and s.get("name") == title)
    key = next(value for name, value in sheet.attrib.items() if name.endswith("}id"))
    target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
    return parts.get(target[1:] if target.startswith("/") else f"xl/{target}", b"")


def _check_results(sheet: bytes) -> None:
    if b't="str"' not in sheet and (formula := _UNCALCULATED.search(sheet)):
        raise WilnetError(Notice("tables.formula_without_result", cell=formula[1].decode()))
    if b'calcext:value-type="error"' in sheet:
        raise WilnetError(Notice("tables.hidden_error"))


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _sheets(content: bytes) -> dict[str, Rows]:
    from python_calamine import CalamineWorkbook, PasswordError

    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {name: workbook.get_sheet_by_name(name) for name in workbook.sheet_names}
        rows = {name: sheet.to_python(skip_empty_area=False) for name, sheet in sheets.items()}
        return {name: [[*map(_text, row)] for row in each] for name, each in rows.items()}
    except PasswordError:
        raise WilnetError(Notice("tables.password")) from None
    except (KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise ValueError(error) from error


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return str(value)


def _restore_shown_text(content: bytes, title: str, rows: Rows) -> None:
    """calamine reads #N/A as blank, and 7 where the sheet shows 007. openpyxl tells, slowly."""
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about styles, which are not read
        sheet = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)[title]
        sheet.reset_dimensions()  # some writers store a wrong size
        for texts, cells in zip(rows, sheet.iter_rows(), strict=False):
            for column, cell in enumerate(cells[: len(texts)]):
                if cell.data_type == "e":
                    texts[column] = str(cell.value)
                elif texts[column].isdecimal() and re.fullmatch("00+", cell.number_format or ""):
                    texts[column] = texts[column].zfill(len(cell.number_format))
