"""Run a method on known labels, cross-validate it, and score it."""
