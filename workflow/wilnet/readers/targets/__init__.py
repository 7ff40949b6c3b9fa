"""Read what is known of the nodes: classes, several labels, numbers or members."""
