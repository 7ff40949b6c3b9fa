# Applies to every run. It overrides --profile key by key, so it sets nothing a cluster needs.
keep-going: true # a failed download or method stops only what needs it
rerun-incomplete: true
show-failed-logs: true
scheduler: greedy # the default solver takes longer than many jobs
scheduler-subsample: 20 # else each round looks at the inputs of thousands of ready jobs

# Only progress and errors on the terminal. The plug-in is installed with wilnet.
__use_yte__: true
__definitions__:
  - from importlib.util import find_spec
?if find_spec("snakemake_logger_plugin_wilnet"):
  logger: wilnet
