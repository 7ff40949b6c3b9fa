"""Label, estimate or rank a user's network as part of the study."""

import shlex
from typing import Any

from wilnet.api import Request, run_task
from wilnet.api.spelling import python_spelling
from wilnet.errors import warn
from wilnet.methods import DEFAULT_METHOD
from wilnet.options import split_options
from wilnet.output.files import EXTRA_COLUMNS, table_of, write
from wilnet.study.locations import by_role

# By task: the key that holds what is known, and the others that it uses.
_KEYS = {
    "predict": ("labels", "method", "params", "objective", "coverage", "top", *EXTRA_COLUMNS),
    "estimate": ("values", "coverage", "top", *EXTRA_COLUMNS),
    "rank": ("members", "reasons"),
}


def run(
    inputs: list[str], outputs: list[str], *, roles: list[str], templates: list[str], **entry: Any
) -> None:
    """The checksums in `templates` are there to make a change rerun this job."""
    options, entry = split_options(entry | by_role(roles, inputs))
    task: Any = "rank" if "members" in entry else "estimate" if entry.get("values") else "predict"
    graph, seed, known = entry.pop("graph"), entry.pop("seed"), entry.pop(_KEYS[task][0], None)
    title = entry.pop("title", None)
    for key in [key for key in entry if key not in _KEYS[task]]:
        if (value := entry.pop(key)) and (key, value) != ("method", DEFAULT_METHOD):
            warn(f"{'A ranking' if task == 'rank' else 'An estimate'} has no use for `{key}`.")
    columns = {name: entry.pop(name, False) for name in EXTRA_COLUMNS}
    with python_spelling():  # the config's keys are Python's keywords
        request = Request(task=task, seed=seed, **entry)
        result = run_task(request, graph, None if known is True else known, options)
        table = table_of(result, **columns)
        for path in outputs:
            write(result, path, table, command=f"wilnet run {shlex.quote(path)}", title=title)
        print(result.summarise())
