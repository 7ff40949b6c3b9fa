"""From scores to means, intervals, tests and printed tables."""
