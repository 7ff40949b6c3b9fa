"""Tables as LaTeX, for the booktabs package."""

import pandas as pd

_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {"~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "\\": r"\textbackslash{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}"}
    | {"±": r"$\pm$", "\n": " ", "\r": " ", "*": "{*}"}
)


def to_latex(table: pd.DataFrame, alignment: str | None = None) -> str:
    header, *rows = (
        " & ".join(str(cell).translate(_ESCAPES) for cell in row) + r" \\"
        for row in [tuple(table.columns), *table.itertuples(index=False)]
    )
    alignment = alignment or "l" + "r" * (table.shape[1] - 1)
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", header, r"\midrule", *rows]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])
