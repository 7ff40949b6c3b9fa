"""Estimate a number for each node."""

from wilnet.tasks.values import summary  # it registers itself with `summary_of`

__all__ = ["summary"]
