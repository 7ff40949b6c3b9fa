"""What `suggest` returns."""

from wilnet.tasks.common.table_result import TableResult


class Suggestion(TableResult):
    """Nodes to label, the most useful first.

    The first column is blank, and is for the classes or values. `sampling` is "active" for a node
    that was chosen for what it would teach, and "random" for one that was drawn at random. Passed
    back as labels, the table so tells wilnet which of them can measure the accuracy.
    """
