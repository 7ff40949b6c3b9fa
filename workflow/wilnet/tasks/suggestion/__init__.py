"""Choose which nodes to label next."""

from wilnet.tasks.suggestion import summary  # it registers itself with `summary_of`

__all__ = ["summary"]
