"""What the tasks' results and summaries share."""
