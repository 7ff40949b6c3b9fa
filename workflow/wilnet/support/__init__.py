"""Helpers that know nothing of graphs: files, limits, checks, seeds, threads and kernels."""
