"""Cross-validate methods on the known labels."""

from wilnet.tasks.comparison import summary  # it registers itself with `summary_of`

__all__ = ["summary"]
