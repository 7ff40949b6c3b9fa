"""Complete the pages that are made from the code, and give the first page the site's contents."""

import argparse
import os
from pathlib import Path
from unittest.mock import patch

from config_keys import reference
from sphinx.application import Sphinx

from wilnet import methods
from wilnet.cli.arguments import build_parser
from wilnet.study.config.schema import load_schema, load_yaml


def contents() -> str:
    sections = load_yaml(Path(__file__).parent.parent / "contents.yaml")
    return "\n\n".join(
        "\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```"])
        for caption, pages in sections.items()
    )


def commands() -> str:
    with patch.dict(os.environ, COLUMNS="80", NO_COLOR="1"):  # the same in any terminal
        parser = build_parser()
        (group,) = (one for one in parser._actions if isinstance(one, argparse._SubParsersAction))
        parsers = {"wilnet": parser} | {f"wilnet {name}": p for name, p in group.choices.items()}
        return "\n\n".join(
            f"## {name}\n\n```text\n{each.format_help()}```" for name, each in parsers.items()
        )


def builtin_methods() -> str:
    functions = map(methods.load, methods.builtin_names())
    return "\n\n".join(f".. autofunction:: {f.__module__}.{f.__name__}" for f in functions)


ADDITIONS = {
    "README": contents,
    "docs/site/builtin_methods": builtin_methods,
    "docs/site/commands": commands,
    "docs/site/config": lambda: reference(load_schema()),
}


def complete(app: Sphinx, name: str, source: list[str]) -> None:
    if name in ADDITIONS:
        source[0] += f"\n\n{ADDITIONS[name]()}\n"


def setup(app: Sphinx) -> None:
    app.connect("source-read", complete)
