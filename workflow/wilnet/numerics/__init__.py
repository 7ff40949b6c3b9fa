"""Tools for arrays, random draws and compiled kernels, which know nothing of the methods."""
