"""Save a result in the format that a file's name asks for."""

from wilnet.api import Result
from wilnet.errors import WilnetError
from wilnet.output import tables
from wilnet.support.files import PathLike

GRAPH_FORMATS = ("graphml", "gexf")


def save(result: Result, path: PathLike, *, verbatim: bool = False, doubt: bool = False) -> None:
    """Write the result of `predict`, as `wilnet predict -o` does.

    Parameters
    ----------
    path : its ending chooses the format. `.tsv`, `.xlsx`, `.parquet` and `.json` hold the table;
        `.graphml` and `.gexf` the graph, with the predictions as node attributes. Any other
        is CSV. A further `.gz` compresses.
    verbatim : in CSV and TSV, put no apostrophe before text that looks like a formula.
    doubt : add each known label's probability of being wrong.
    """
    kind = tables.format_of(path)
    if kind not in GRAPH_FORMATS:
        tables.write_table(result.to_frame(doubt=doubt), path, verbatim=verbatim)
    elif result.network is None:
        raise WilnetError("This result holds no graph. Save it as a table.")
    else:
        from wilnet.output.graphs import to_xml

        tables.write_packed(path, [to_xml(result, result.network, kind, doubt)])
