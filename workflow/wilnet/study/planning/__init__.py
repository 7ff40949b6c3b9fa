"""From the config to files and tasks. It imports no NumPy, so that Snakemake starts quickly."""
