rule predict:
    """Label a user's own network."""
    input:
        lambda wildcards: PLAN.input_files("predictions", wildcards.prediction),
    output:
        f"{RESULTS}/predictions/{{prediction}}.csv",
        f"{RESULTS}/predictions/{{prediction}}.png",
        f"{RESULTS}/predictions/{{prediction}}.html",
    log:
        f"{RESULTS}/logs/predict/{{prediction}}.log",
    localrule: IS_SUBMITTED
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=doubling(4000),
        runtime=doubling(15),
    params:
        launcher=launcher,
        task=lambda wildcards: TASKS.predict(wildcards.prediction),
    shell:
        JOB
