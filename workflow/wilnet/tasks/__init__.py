"""One package for each task, with its fit, metrics, result and summary."""
