"""Rank the nodes from a few members."""

from wilnet.tasks.ranking import summary  # it registers itself with `summary_of`

__all__ = ["summary"]
