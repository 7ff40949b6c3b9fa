"""The analyst's report: one HTML page that needs no other file and no connection."""

import platform
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from wilnet import __version__
from wilnet.api import Estimation, Ranking, Result
from wilnet.errors import WilnetError
from wilnet.notices import Notice
from wilnet.output.report import classes, drawing, opening, ranks, values
from wilnet.output.report.content import Content
from wilnet.progress.stages import stage
from wilnet.system.files import sha256
from wilnet.tasks.common import reading


def to_html(result: Any, command: str | None = None, *, title: str | None = None) -> bytes:
    """Without a `command`, the page shows the call in Python. A `title` replaces its heading."""
    stage("Writing the report")
    content = _content(result)
    dataset = content.dataset
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    arguments = dataset.origin.arguments | {k: repr(v) for k, v in content.settings.items()}
    call = ", ".join(f"{name}={value}" for name, value in arguments.items())
    page = environment.get_template("page.html").render(
        **vars(content),
        drawing=drawing.draw(content),
        heading=(title or "").strip() or content.title,
        caution=opening.caution(content.summary, dataset),
        unreachable=[e.text for e in content.summary.sections.get("reach", ()) if e.is_caution],
        columns=reading.column_rows(dataset.feature_facts),
        files=[(f.role, f.name, f.is_unchanged and sha256(f.path)) for f in dataset.origin.files],
        command=command or f"wilnet.{content.task}({call})",
        version=f"wilnet {__version__}, Python {platform.python_version()}",
    )
    return page.encode(errors="replace")


def _content(result: Any) -> Content:
    if isinstance(result, Result) and result.dataset is not None:
        return classes.content(result, result.dataset)
    if isinstance(result, Estimation):
        return values.content(result)
    if isinstance(result, Ranking):
        return ranks.content(result)
    raise WilnetError(Notice("output.no_report"))
