"""Say how far a prediction can be trusted."""
