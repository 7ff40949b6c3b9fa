# snakemake --profile profiles/slurm
# Values and keys that start with ? are Python: Snakemake fills them in as it starts.
__use_yte__: true

__definitions__:
  # Set your account and partition here. With None, the cluster's defaults apply.
  - account = None
  - partition = None

  - |
    import atexit, re, subprocess, uuid

    def answer(command):
        status, output = subprocess.getstatusoutput(command)
        return None if status else output

    has_accounting = answer("sacct --clusters=all --noheader --starttime=now") is not None
    kept = re.search(r"MinJobAge\s*=\s*(\d+)", answer("scontrol show config") or "")
    # The SLURM plug-in may ask only every 180 s, and waits for ever for a job that it cannot find.
    forgets_jobs = not has_accounting and kept is not None and int(kept[1]) < 240

    # An interrupt kills `sbatch --wait`, but not its job.
    name = f"wilnet-{uuid.uuid4().hex}"
    if forgets_jobs:
        atexit.register(subprocess.run, ["scancel", f"--name={name}"])

?if forgets_jobs:
  executor: cluster-sync
  cluster-sync-submit-cmd: >-
    ?"sbatch --wait --quiet --output=.snakemake/slurm-%j.log --cpus-per-task={threads}"
    + " --mem={resources.mem_mb} --time={resources.runtime}" + f" --job-name={name}"
    + " $(test {resources.gpu} = 0 || echo --gpus={resources.gpu})"
    + (f" --account={account}" if account else "")
    + (f" --partition={partition}" if partition else "")
?else:
  executor: slurm
  slurm-status-command: ?"sacct" if has_accounting else "squeue"
  slurm-init-seconds-before-status-checks: 10

default-resources:
  mem_mb: 1000
  runtime: 10
  ?if forgets_jobs:
    gpu: 0
  ?if account:
    slurm_account: ?account
  ?if partition:
    slurm_partition: ?partition

jobs: 100 # submissions in the queue at once
cores: 1 # per submission: one warm process takes its jobs in turn, so no core waits
local-cores: 1
retries: 2 # memory and time double each time
latency-wait: 60

# Most jobs take under a second, so many share one submission. A submission waits for all its
# members' inputs and fails as a whole, so none mixes data sources or methods.
groups:
  simulate: graphs
  evaluate: scores-{experiment}-{method}
  evaluate_and_keep: scores-{experiment}-{method}
  collect: scores-{experiment}-{method}
group-components:
  graphs: 100
  scores-{experiment}-{method}: 50
