rule fetch:
    """Find or download a published file, and verify it. Compute nodes may have no network."""
    output:
        f"{RESULTS}/data/raw/{{file}}",
    log:
        f"{RESULTS}/logs/fetch/{{file}}.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=doubling(500),
        runtime=doubling(30),
    params:
        launcher=launcher,
        task=lambda wildcards: TASKS.fetch(wildcards.file),
        # Not recorded either: where a verified file was found does not change it.
        data_dir=lambda wildcards, output: PLAN.config.get("data_dir") or "",
    shell:
        JOB.replace("--input", "--data-dir={params.data_dir:q} --input")


rule prepare:
    """Filter a real network to its cohort and its largest component."""
    input:
        lambda wildcards: PLAN.input_files("datasets", wildcards.dataset),
    output:
        f"{RESULTS}/data/{{dataset}}.npz",
    log:
        f"{RESULTS}/logs/prepare/{{dataset}}.log",
    localrule: IS_SUBMITTED
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(5),
    params:
        launcher=launcher,
        task=lambda wildcards: TASKS.prepare(wildcards.dataset),
    shell:
        JOB
