"""Read what describes the nodes, and encode it as one matrix."""
