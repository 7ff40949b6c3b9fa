"""What users are given: tables, the summary, and the plot of a prediction."""
