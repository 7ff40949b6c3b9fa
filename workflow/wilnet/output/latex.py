"""Tables as LaTeX, for the booktabs package."""

from collections.abc import Collection

import pandas as pd

_GREEK_NAMES = ("alpha", "beta", "gamma", "Delta", "lambda", "nu", "rho")  # the paper's symbols
_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {"~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "\\": r"\textbackslash{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}"}
    | {"±": r"$\pm$", "\n": " ", "\r": " ", "*": "{*}"}
    | {"\N{MINUS SIGN}": "$-$", "†": r"$^\dagger$", "‡": r"$^\ddagger$", "§": r"$^\S$"}
    | {letter: rf"$\{name}$" for letter, name in zip("αβγΔλνρ", _GREEK_NAMES, strict=True)}
)


def to_latex(
    table: pd.DataFrame,
    alignment: str | None = None,
    bold: Collection[tuple[int, int]] = (),
    note: str = "",
) -> str:
    """Return the table's LaTeX. `bold` holds the row and column numbers of cells to stress.

    A note stands under the table, a sentence on each line.
    """

    def cell(value: object, row: int, column: int) -> str:
        text = str(value).translate(_ESCAPES)
        return rf"\textbf{{{text}}}" if (row, column) in bold else text

    header, *rows = (
        " & ".join(cell(value, row, column) for column, value in enumerate(values)) + r" \\"
        for row, values in enumerate([tuple(table.columns), *table.itertuples(index=False)], -1)
    )
    alignment = alignment or "l" + "r" * (table.shape[1] - 1)
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", header, r"\midrule", *rows]
    notes = [
        rf"\multicolumn{{{table.shape[1]}}}{{l}}{{\footnotesize {line.translate(_ESCAPES)}}} \\"
        for line in note.splitlines()
    ]
    return "\n".join([*lines, r"\bottomrule", *notes, r"\end{tabular}", ""])
