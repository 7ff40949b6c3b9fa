"""The headings and the words by which wilnet's own tables are known."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

NODE = "node"
KNOWN, PREDICTED, UNREACHABLE = STATUSES = ("known", "predicted", "unreachable")
SAMPLING, ACTIVE, RANDOM = "sampling", "active", "random"
SHEET = "wilnet"
SEPARATOR = ";"  # between the classes, or the members, in one cell
FORMULA = re.compile(r"(?![+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$)[=+\-@\t\r].", re.DOTALL)

_JOIN_SUFFIX = re.compile(r"(_x|_y|_left|_right|\.x|\.y|\.\d)$")


@dataclass(frozen=True)
class Layout:
    """One kind of table. Its columns may come in any order, among any others."""

    title: str
    marker: str  # the heading that it must have
    words: tuple[str, ...] = ()  # what that column holds, if it holds words
    others: tuple[str, ...] = ()  # the other headings that it is always written with
    fewest_others: int = 0  # how many of them must be left
    optional: tuple[str, ...] = ()
    answers: tuple[str, ...] = ()  # the usual headings of the classes or values

    def share_in(self, headings: set[str]) -> float:
        """Return the share of its headings that are among these, or 0 if too few are."""
        count = len(headings.intersection(self.others))
        if self.marker not in headings or count < self.fewest_others:
            return 0
        return (1 + count) / (1 + len(self.others))


PREDICTIONS = Layout(
    title="predictions",
    marker="status",
    words=STATUSES,
    others=(NODE, "label", "confidence"),
    fewest_others=2,
    answers=("predicted_label", "label"),  # in a graph file, `label` is a node's caption
)
ESTIMATES = Layout(
    title="estimates",
    marker="status",
    words=STATUSES,
    others=(NODE, "value", "low", "high"),
    fewest_others=2,
    answers=("value",),
)
RANKING = Layout(
    title="ranked candidates",
    marker="closest",
    others=(NODE, "score", "rank"),
    fewest_others=2,
    optional=("list",),
)
CLASS_SHORTLIST = Layout(
    title="shortlisted nodes", marker="rank", others=(NODE, "probability"), fewest_others=2
)
VALUE_SHORTLIST = Layout(
    title="shortlisted nodes", marker="rank", others=(NODE, "value", "low", "high"), fewest_others=4
)
COMPARISON = Layout(
    title="compared methods",
    marker="tested",
    others=("method", "accuracy", "low", "high", "macro_f1", "seconds"),
    fewest_others=5,
    optional=(
        "balanced_accuracy",
        "minority_recall",
        "roc_auc",
        "average_precision",
        "difference",
        "difference_low",
        "difference_high",
    ),
)
SUGGESTIONS = Layout(
    title="nodes to label",
    marker=SAMPLING,
    words=(ACTIVE, RANDOM),
    others=(NODE,),
    answers=("label", "value"),
)
LAYOUTS = (
    PREDICTIONS,
    ESTIMATES,
    RANKING,
    CLASS_SHORTLIST,
    VALUE_SHORTLIST,
    COMPARISON,
    SUGGESTIONS,
)


def stem(heading: object) -> str:
    """Return a heading without its case, or the suffix that joining two tables gave it."""
    return _JOIN_SUFFIX.sub("", str(heading).strip().casefold())


def fitting_layouts(headings: Iterable[object]) -> list[Layout]:
    """Return the layouts that a row of headings could belong to, the most complete first."""
    stems = set(map(stem, headings))
    fitting = [layout for layout in LAYOUTS if layout.share_in(stems)]
    return sorted(fitting, key=lambda layout: (layout is SUGGESTIONS, -layout.share_in(stems)))


def without_mark(cell: object) -> object:
    """Remove the apostrophe that kept a spreadsheet from running a text as a formula."""
    is_marked = isinstance(cell, str) and cell.startswith("'") and FORMULA.match(cell[1:])
    return str(cell)[1:] if is_marked else cell
