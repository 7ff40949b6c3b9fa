rule evaluate:
    """Score one method on one replicate, over the experiment's grid."""
    input:
        lambda wildcards: PLAN.graph_file(wildcards.experiment, wildcards.replicate),
    output:
        scores=f"{RESULTS}/scores/{{experiment}}/{{method}}/{{replicate}}.tsv",
        timings=f"{RESULTS}/timings/{{experiment}}/{{method}}/{{replicate}}.tsv",
    log:
        f"{RESULTS}/logs/evaluate/{{experiment}}/{{method}}/{{replicate}}.log",
    group:
        None if IS_SUBMITTED else score_group
    localrule: IS_SUBMITTED
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=doubling(PLAN.graph_memory(), in_benchmark=2000),
        runtime=doubling(2, in_benchmark=5),
    params:
        launcher=launcher,
        task=lambda wildcards: TASKS.evaluate(wildcards.experiment, wildcards.method),
    shell:
        REPLICATE_JOB
