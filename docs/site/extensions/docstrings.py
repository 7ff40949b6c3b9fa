"""Decide what the Python reference shows of each object."""

import inspect
import re
from typing import Any

from sphinx.application import Sphinx

# What the reference shows is public for good, so a class's members are named one by one.
# Those in its docstring's "Attributes" are shown anyway.
_OF_NODES = "doubt explain novelty reasons recall_curve score summary to_frame top"
MEMBERS = {
    "Comparison": "summary",
    "Estimation": f"{_OF_NODES} expected_error mean r2 total",
    "Graph": "components degrees edge_count memo node_count",
    "Known": "counts indicator shares without",
    "NodeClassifier": "fit predict predict_proba score",
    "NodeRegressor": "fit predict score",
    "Ranking": "reasons summary",
    "Result": f"{_OF_NODES} class_shares confidence expected_accuracy held_out_probabilities",
    "Suggestion": "summary",
    "Summary": "cautions findings",
}
# Users make these themselves. The other classes come from wilnet, so their arguments are noise.
CONSTRUCTED = ("Fit", "NodeClassifier", "NodeRegressor")
# "name : a sentence." is the short form of a parameter, where numpydoc expects a type.
_SHORT_FORM = re.compile(r"(?m)^(\w+(?:, \w+)*) : (?=.*(?:\n    .*)*\.$)(?!.*\n    [A-Z])")


def expand_short_form(app: Sphinx, *arguments: Any) -> None:
    lines: list[str] = arguments[-1]
    lines[:] = _SHORT_FORM.sub(r"\1\n    ", "\n".join(lines)).split("\n")


def shorten_signature(
    app: Sphinx, kind: str, name: str, thing: Any, *_: Any
) -> tuple[str, None] | None:
    if kind == "class" and thing.__name__ not in CONSTRUCTED:
        return "", None
    if kind == "function" and hasattr(thing, "added_keywords"):
        # The dozens of options are listed below the signature.
        own = inspect.signature(thing).parameters.values()
        own = [each for each in own if each.name not in thing.added_keywords]
        bare = [each.replace(annotation=each.empty) for each in own]
        return str(inspect.Signature(bare)), None
    return None


def setup(app: Sphinx) -> None:
    context = {"public": {name: sorted(each.split()) for name, each in MEMBERS.items()}}
    app.connect("config-inited", lambda app, config: config.autosummary_context.update(context))
    app.connect("autodoc-process-docstring", expand_short_form, priority=100)  # before napoleon
    app.connect("autodoc-process-signature", shorten_signature)
