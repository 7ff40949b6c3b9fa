"""Choose which nodes to label next."""
