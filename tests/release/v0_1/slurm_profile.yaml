# snakemake --profile profiles/slurm

# Set your account and partition here. Without them, the cluster's defaults apply.
default-resources:
  # slurm_account: my_account
  # slurm_partition: my_partition
  mem_mb: 1000
  runtime: 10

# Unlike sacct, this needs no accounting database.
slurm-status-command: squeue

executor: slurm
jobs: 100 # submissions in the queue at once
cores: 4 # per submission; a group would otherwise ask for the sum of its members'
local-cores: 1
retries: 2 # memory and time double each time
latency-wait: 60
slurm-init-seconds-before-status-checks: 10

# Jobs take about a second each, so many share one submission.
groups:
  simulate: graphs
  collect: collected
  summarise: tables
  figure: figures
group-components:
  graphs: 50
  scores: 40 # the rule evaluate
  own_scores: 40 # the same, for your own methods
  collected: 40
  tables: 20
  figures: 10
