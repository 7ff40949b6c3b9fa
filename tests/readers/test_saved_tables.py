"""However a table was saved, it reads like the clean one."""

import gzip
import io
import zipfile
from itertools import product

import openpyxl
import pytest

from tests.helpers import edges_of, labels_of, read
from tests.tiers import quick_only

EDGES = [
    ["source", "target", "weight"],
    ["Zoë", "007", "1.5"],
    ["007", "7", "2"],
    ["7", "San Remo", "0.25"],
]
LABELS = [["id", "class"], ["Zoë", "café"], ["7", ""], ["San Remo", "thé vert"]]
CLEAN = (
    {("007", "Zoë"): 1.5, ("007", "7"): 2, ("7", "San Remo"): 0.25},
    {"Zoë": "café", "San Remo": "thé vert"},
)
LAYOUTS = {
    "plain": lambda rows: rows,
    "no header": lambda rows: rows[1:],
    "upper-case header": lambda rows: [[name.upper() for name in rows[0]], *rows[1:]],
    "title": lambda rows: [["Survey of May, 2024"], [], *rows],
    "padded title": lambda rows: [["Node list"] + [""] * (len(rows[0]) - 1), *rows],
    "blank rows": lambda rows: [
        [],
        rows[0],
        [""] * len(rows[0]),
        rows[1],
        [],
        *rows[2:],
        [""] * len(rows[0]),
    ],
    "empty columns": lambda rows: [["", *row, ""] for row in rows],
    "padded cells": lambda rows: [[f" {cell} " for cell in row] for row in rows],
    "reversed columns": lambda rows: [row[::-1] for row in rows],
    "repeated header": lambda rows: [*rows[:2], rows[0], *rows[2:]],
}
ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")


def saved(rows, delimiter, newline="\n", encoding="utf-8"):
    text = "".join(delimiter.join(row) + newline for row in rows)
    return (text.replace(".", ",") if delimiter == ";" else text).encode(encoding)


def result(edges, labels, **options):
    network = read(edges, labels, **options)
    return edges_of(network), labels_of(network)


@pytest.mark.parametrize("delimiter", quick_only(",;\t", ";"))
@pytest.mark.parametrize("layout", LAYOUTS)
def test_text(write, layout, delimiter):
    for form in product(("\n", "\r\n", "\r"), ENCODINGS):
        files = [
            write(n, saved(LAYOUTS[layout](rows), delimiter, *form))
            for n, rows in (("e", EDGES), ("l", LABELS))
        ]
        assert result(*files) == CLEAN, form


@pytest.mark.parametrize("layout", LAYOUTS)
def test_workbook(tmp_path, layout):
    workbook = openpyxl.Workbook()
    for title, rows in (("ties", EDGES), ("people", LABELS)):
        sheet = workbook.create_sheet(title)
        for row in LAYOUTS[layout](rows):
            sheet.append(
                [float(cell) if cell in ("7", "2", "1.5") else cell or None for cell in row]
            )
    workbook.create_sheet("Read me").append(["Collected in May"])
    workbook.save(path := tmp_path / "both.xlsx")
    options = {"part": "ties", "label_part": "people"} if layout == "no header" else {}
    assert result(path, path, **options) == CLEAN


def test_archives(write):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("data/edges.csv", saved(EDGES, ","))
        archive.writestr("__MACOSX/data/._edges.csv", b"\0")
        archive.writestr("README.txt", "About")
    labels = write("l.csv.gz", gzip.compress(saved(LABELS, ",")))
    assert result(write("e.zip", packed.getvalue()), labels) == CLEAN
