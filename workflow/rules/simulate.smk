rule simulate:
    """Draw one replicate of an experiment's graphs."""
    output:
        f"{RESULTS}/graphs/{{experiment}}/{{replicate}}.npz",
    log:
        f"{RESULTS}/logs/simulate/{{experiment}}/{{replicate}}.log",
    localrule: IS_SUBMITTED
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=doubling(PLAN.graph_memory()),
        runtime=doubling(1),
    params:
        launcher=launcher,
        task=lambda wildcards: TASKS.simulate(wildcards.experiment),
    shell:
        REPLICATE_JOB
