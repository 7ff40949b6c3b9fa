"""Rank the nodes from a few members."""
