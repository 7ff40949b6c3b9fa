"""Write the table of the real networks' sizes."""

from wilnet.output.latex import to_latex
from wilnet.output.tables import write_table
from wilnet.study.experiment import Entry
from wilnet.study.tables.sizes import describe, for_print
from wilnet.system.files import write_text


def run(*, networks: list[str], titles: Entry, table: str, latex: str) -> None:
    """Write it as TSV and as LaTeX. `titles` has one for each network, by its name."""
    sizes = describe(networks, list(titles.values()))
    write_table(sizes, table)
    write_text(latex, to_latex(for_print(sizes)))
