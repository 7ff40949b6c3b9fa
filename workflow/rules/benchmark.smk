rule benchmark_results:
    """The benchmark's leaderboard, paired leads and figure."""
    input:
        lambda wildcards: PLAN.benchmark_inputs(),
    output:
        PLAN.benchmark_files(),
    log:
        f"{RESULTS}/logs/benchmark_results.log",
    localrule: IS_SUBMITTED
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(5),
    params:
        launcher=launcher,
        task=lambda wildcards: TASKS.benchmark_results(),
    shell:
        JOB
