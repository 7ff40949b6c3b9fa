"""Split one line of a table into its cells."""

import csv
import re

SPACES, ALIGNED = " ", "  "  # any run of blanks; runs of two or more, around text with single ones


def split(text: str, delimiter: str) -> list[str]:
    if delimiter == ALIGNED:
        return re.split(r" {2,}", text.strip())
    if delimiter == SPACES:
        text = text.replace("\t", " ").strip()
    cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]
