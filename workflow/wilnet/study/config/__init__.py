"""Read a config into experiments. It imports no NumPy, so that Snakemake starts quickly."""
