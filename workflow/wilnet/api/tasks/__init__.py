"""Each task, from a network to its result."""
