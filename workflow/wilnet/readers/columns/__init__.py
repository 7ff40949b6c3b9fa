"""What the cells of a column are: the one place that reads numbers, times and lists from text."""
