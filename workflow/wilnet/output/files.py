"""Save a result in the format that a file's name asks for."""

import warnings

import pandas as pd

from wilnet.api import Estimation, Result
from wilnet.errors import WilnetError, WilnetWarning
from wilnet.output import tables
from wilnet.support.files import PathLike

GRAPH_FORMATS = ("graphml", "gexf")


def save(
    result: Result | Estimation | pd.DataFrame,
    path: PathLike,
    *,
    verbatim: bool = False,
    doubt: bool = False,
    novelty: bool = False,
    reasons: bool = False,
) -> None:
    """Write what `predict`, `estimate`, `rank` or `compare` returned, as the command's `-o` does.

    Parameters
    ----------
    path : its ending chooses the format. `.tsv`, `.xlsx`, `.parquet`, `.feather` and `.json` hold
        the table; `.graphml` and `.gexf` the graph, with the predictions as node attributes.
        `.html` is the report. Any other is CSV. A further `.gz`, `.bz2`, `.xz` or `.zip`
        compresses.
    verbatim : in CSV and TSV, put no apostrophe before text that looks like a formula.
    doubt : add each known label's probability of being wrong.
    novelty : add how unlike every known node each predicted node is.
    reasons : add the kinds of evidence that speak most for each node's answer.
    """
    asked = {"doubt": doubt, "novelty": novelty, "reasons": reasons}
    if is_report(path):
        from wilnet.output.report import save_report

        save_report(result, path)
    elif isinstance(result, pd.DataFrame):
        for name in filter(asked.get, asked):
            warnings.warn(f"Only a prediction has a column `{name}`.", WilnetWarning, stacklevel=2)
        table = result.reset_index(drop=result.index.name is None)
        table.attrs = {}  # every slice would copy them
        tables.write_table(table, path, verbatim=verbatim)
    elif not isinstance(result, Result | Estimation):
        raise WilnetError(f"Cannot save a {type(result).__name__}. Pass a result, or a DataFrame.")
    elif tables.format_of(path) in GRAPH_FORMATS:
        save_graph(result, result.to_frame(**asked), path)
    else:
        tables.write_table(result.to_frame(**asked), path, verbatim=verbatim)


def is_report(path: PathLike) -> bool:
    return tables.ending_of(path) in ("html", "htm")


def save_graph(result: Result | Estimation, table: pd.DataFrame, path: PathLike) -> None:
    from wilnet.output.graphs import to_xml

    if result.network is None:
        raise WilnetError("This result holds no graph. Save it as a table.")
    classes = result.probabilities.columns if isinstance(result, Result) else None
    tables.write_packed(path, [to_xml(table, classes, result.network, tables.format_of(path))])
