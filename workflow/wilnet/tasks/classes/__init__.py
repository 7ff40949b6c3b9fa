"""Predict each node's class."""

from wilnet.tasks.classes import summary  # it registers itself with `summary_of`

__all__ = ["summary"]
