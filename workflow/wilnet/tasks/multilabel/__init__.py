"""Predict several labels for each node."""

from wilnet.tasks.multilabel import summary  # it registers itself with `summary_of`

__all__ = ["summary"]
