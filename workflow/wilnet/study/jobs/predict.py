"""Label, estimate or rank a user's network as part of the study."""

import shlex
from typing import Any

from wilnet.notices import CONFIG, spelt_for
from wilnet.options import split_options
from wilnet.output.files import EXTRA_COLUMNS, table_of, write
from wilnet.study.experiment import Entry
from wilnet.study.locations import given_files
from wilnet.tasks.request import Request
from wilnet.tasks.running import run_task


def run(
    *,
    task: str,
    graph: str,
    known: list[str],
    features: list[str],
    only: list[str],
    options: Entry,
    seed: int,
    table: str,
    picture: str,
    report: str,
) -> None:
    """Do the task, which is `predict`, `estimate` or `rank`, as the command of that name would.

    `known` is the file of labels, values or members, unless those are in the graph's own file.
    """
    input_options, settings = split_options(options | given_files(features=features, only=only))
    title = settings.pop("title", None)
    columns = {name: settings.pop(name, False) for name in EXTRA_COLUMNS}
    keywords: dict[str, Any] = settings | {"task": task, "seed": seed}
    with spelt_for(CONFIG):
        result = run_task(Request(**keywords), graph, known[0] if known else None, input_options)
        rows = table_of(result, **columns)
        for path in (table, picture, report):
            write(result, path, rows, command=f"wilnet run {shlex.quote(path)}", title=title)
        print(result.summarise())
