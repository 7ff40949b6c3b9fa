"""What `compare` returns."""

from collections.abc import Sequence
from dataclasses import dataclass

from wilnet.tasks.common.table_result import Run, TableResult


@dataclass(frozen=True, eq=False, kw_only=True)
class ComparisonRun(Run):
    """How the methods were tested, and which came first."""

    tested: int  # the number of labels
    is_forward: bool  # whether those were the latest labels
    ranked_by: str
    leaders: Sequence[str]  # the first method, and those that are not shown to be worse
    ignored: Sequence[str]  # sentences on what some methods were given and cannot use


class Comparison(TableResult):
    """Methods with their cross-validated scores, best first.

    `low` and `high` are Wilson's 95% interval for the accuracy. With two classes, `roc_auc` and
    `average_precision` are those of the rarer one.

    `difference` is a method's score minus the first one's on the same nodes, in the metric that
    ranks them. Its 95% interval, from `difference_low` to `difference_high`, holds for all pairs of
    methods at once, and so allows for the first having been chosen in hindsight. A method is shown
    to be worse if `difference_high` is below 0.
    """

    run: ComparisonRun
