"""The one gate through which Python, the command and the study write a result.

It never replaces an input with something else, or a table that people have worked on, and never
writes one format under another's name.
"""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from wilnet.api import Estimation, Ranking, Result, Suggestion
from wilnet.checks import check_switch
from wilnet.errors import WilnetError, warn
from wilnet.notices import Notice
from wilnet.output import formats, tables
from wilnet.output.overwriting import check_overwrite
from wilnet.progress.display import showing_progress
from wilnet.progress.stages import stage
from wilnet.system.files import PathLike, is_among
from wilnet.tasks.common.shortlists import Top, lengths_of
from wilnet.tasks.running import AnyResult

Saved = Result | Estimation | pd.DataFrame
EXTRA_COLUMNS = ("doubt", "novelty", "reasons")


def save(
    result: Saved,
    path: PathLike,
    *,
    verbatim: bool = False,
    doubt: bool = False,
    novelty: bool = False,
    reasons: bool = False,
    top: Top | None = None,
    title: str | None = None,
    progress: bool | None = None,
) -> None:
    """Write what `predict`, `estimate`, `rank` or `compare` returned, as the command's `-o` does.

    Parameters
    ----------
    result : Result, Estimation or DataFrame
        What to write.
    path : str or path-like
        Its last ending chooses the format. `.csv`, `.tsv`, `.xlsx`, `.parquet`, `.feather`,
        `.json` and `.tex` hold the table, and a further `.gz`, `.bz2`, `.xz` or `.zip` compresses.
        `.graphml` and `.gexf` hold the graph, and `.h5ad` the cells that it came from, with the
        predictions added. `.html` is the report, and `.png`, `.pdf`, `.svg`, `.jpg`, `.tiff` or
        `.webp` the picture. An ending that names no format, such as `.txt`, gets CSV.
    verbatim : bool, default False
        In CSV and TSV, put no apostrophe before text that looks like a formula.
    doubt : bool, default False
        Add each known label's probability of being wrong.
    novelty : bool, default False
        Add how unlike every known node each predicted node is.
    reasons : bool, default False
        Add the facts that speak most for each node's answer.
    top : dict or int, optional
        Add shortlists to the table or the report: a length for each class, as in
        `{"fraud": 100}`, or for numbers a length alone.
    title : str, optional
        The title of the report.
    progress : bool, optional
        Whether to show a bar if it takes over two seconds. By default, as when the result was made.

    Raises
    ------
    WilnetError
        If the ending names a format that cannot be written, or the path is one of the result's
        inputs. Only an `.h5ad` file may be both, as it keeps all that it held. Also if the
        file is one of wilnet's tables, to which labels or notes were added that would be lost.
    """
    if not isinstance(result, Saved):
        raise WilnetError(Notice("output.not_a_result", type=type(result).__name__))
    if not isinstance(path, str | os.PathLike):
        raise WilnetError(Notice("output.not_a_path", type=type(path).__name__))
    columns = {"doubt": doubt, "novelty": novelty, "reasons": reasons}
    for name, value in {**columns, "verbatim": verbatim}.items():
        check_switch(name, value)
    is_drawn = formats.format_of(path) in (formats.REPORT, *formats.PICTURES)
    if title is not None and not isinstance(title, str):
        raise WilnetError(Notice("output.title_not_text", title=title))
    if title is not None and formats.format_of(path) != formats.REPORT:
        warn(Notice("output.title_unused"))
    if progress is None and isinstance(result, AnyResult):
        progress = result.shows_progress
    with showing_progress(progress, ["Writing"]):
        if top is not None:
            if isinstance(result, pd.DataFrame):
                raise WilnetError(Notice("output.no_shortlist"))
            names = result.probabilities.columns if isinstance(result, Result) else None
            result = replace(result, shortlist_lengths=lengths_of(top, names))
        table = None if is_drawn else table_of(result, **columns)
        write(result, path, table, verbatim=verbatim, title=title)
    if formats.format_of(path) == formats.REPORT and isinstance(result, Result):
        result.warn_if_unreliable()  # which the report has worked out


def table_of(result: Saved, **columns: bool) -> pd.DataFrame:
    """Return the table to write, with those of `EXTRA_COLUMNS` that are asked for."""
    if isinstance(result, pd.DataFrame):
        table = pd.DataFrame(result).reset_index(drop=not any(result.index.names))
        for name in filter(columns.get, columns):
            if name == "reasons" and isinstance(result, Ranking):
                table[name] = result.reasons.to_numpy()
            else:
                warn(Notice("output.no_such_column", name=name))
    else:
        table = result.to_frame(**columns)
    table.attrs = {}  # every slice would copy them
    return table


def write(
    result: Saved,
    path: PathLike,
    table: pd.DataFrame | None = None,
    *,
    verbatim: bool = False,
    command: str | None = None,
    title: str | None = None,
) -> None:
    """Write a result, or its `table`. A report shows the `command` that made it."""
    dataset = result.dataset if isinstance(result, AnyResult) else None
    if isinstance(result, pd.DataFrame):
        possible = (
            formats.OF_RANKINGS if dataset and isinstance(result, Ranking) else formats.TABLES
        )
        inputs = result.attrs.get("inputs", [])
    else:
        possible = formats.TABLES if dataset is None else formats.OF_PREDICTIONS
        inputs = [] if dataset is None else [each.path for each in dataset.origin.files]
    check_destination(path, possible, inputs, dataset and dataset.origin.cells)
    kind = formats.format_of(path)
    if kind == formats.REPORT:
        from wilnet.output.report import to_html

        formats.write_packed(path, [to_html(result, command, title=title)])
        return
    if kind in formats.PICTURES:
        _draw(result, path)
        return
    table = table_of(result) if table is None else table
    classes = result.probabilities.columns if isinstance(result, Result) else None
    if dataset and kind == formats.CELLS:
        from wilnet.output.cells import write_cells

        write_cells(table, classes, dataset, path)
    elif dataset and kind in formats.GRAPHS:
        from wilnet.output.graphs import to_xml

        formats.write_packed(path, [to_xml(table, classes, dataset, kind)])
    else:
        check_overwrite(path, table, result.dataset if isinstance(result, Suggestion) else None)
        if formats.is_unfamiliar(path):
            warn(Notice("output.unknown_ending", ending=formats.ending_of(path), path=path))
        tables.write_table(table, path, verbatim=verbatim)


def check_destination(
    path: PathLike, possible: Sequence[str], inputs: Sequence[PathLike], cells: Any
) -> None:
    """Refuse a path whose format is not `possible`, or that names one of the `inputs`.

    `cells` is the AnnData or the .h5ad file that the graph came from, if any.
    """
    kind, usable = formats.format_of(path), [f for f in possible if f != formats.CELLS]
    if Path(path).expanduser().is_dir():
        raise WilnetError(Notice("output.folder", path=path))
    files = [cells if isinstance(cells, str | os.PathLike) else getattr(cells, "filename", None)]
    if is_among(path, [*inputs, *filter(None, files)]) and not (
        kind == formats.CELLS and isinstance(cells, str | os.PathLike) and is_among(path, [cells])
    ):
        raise WilnetError(Notice("output.is_an_input", path=path))
    if kind == formats.CELLS and kind in possible and cells is None:
        raise WilnetError(Notice("output.no_cells", path=path, formats=formats.listed(usable)))
    if kind not in possible:
        what = "this result" if kind in formats.OF_PREDICTIONS else "anything"
        hint = Notice("output.report_needs_result") if kind == formats.REPORT else None
        raise WilnetError(
            Notice(
                "output.wrong_format",
                path=path,
                what=what,
                kind=kind,
                formats=formats.listed(usable),
                hint=hint,
            )
        )
    if formats.is_packed(path) and kind in (formats.CELLS, *formats.PICTURES):
        raise WilnetError(Notice("output.not_compressed", path=path, kind=kind))


def _draw(result: Saved, path: PathLike) -> None:
    from wilnet.output.plot import save_prediction_plot, save_ranking_plot
    from wilnet.output.value_plot import save_value_plot

    stage("Drawing")
    if isinstance(result, pd.DataFrame):
        save_ranking_plot(result, path)
    elif isinstance(result, Estimation):
        save_value_plot(result, path)
    elif result.dataset is not None:
        save_prediction_plot(result.dataset, result, path)
