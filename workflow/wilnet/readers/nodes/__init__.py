"""What is said about nodes: which node a row means, and its class."""
