"""Write the table of the real networks' sizes."""

from wilnet.output.latex import to_latex
from wilnet.output.tables import write_table
from wilnet.study.tables.sizes import describe, for_print
from wilnet.support.files import write_text


def run(inputs: list[str], outputs: list[str], *, titles: list[str]) -> None:
    table = describe(inputs, titles)
    write_table(table, outputs[0])
    write_text(outputs[1], to_latex(for_print(table)))
