rule collect:
    """Check and join the replicates of one method."""
    input:
        lambda wildcards: PLAN.score_files(wildcards.experiment, wildcards.method),
    output:
        f"{RESULTS}/collected/{{experiment}}/{{method}}.tsv.gz",
    log:
        f"{RESULTS}/logs/collect/{{experiment}}/{{method}}.log",
    localrule: IS_SUBMITTED
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=doubling(500),
        runtime=doubling(1),
    params:
        launcher=launcher,
        task=lambda wildcards: TASKS.collect(wildcards.experiment, wildcards.method),
    shell:
        JOB


rule summarise:
    """Means and 95% intervals of one experiment."""
    input:
        lambda wildcards: PLAN.summary_inputs(wildcards.experiment),
    output:
        f"{RESULTS}/tables/summary_{{experiment}}.tsv",
    log:
        f"{RESULTS}/logs/summarise/{{experiment}}.log",
    localrule: IS_SUBMITTED
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(2),
    params:
        launcher=launcher,
        task=lambda wildcards: TASKS.summarise(),
    shell:
        JOB


rule rho_view:
    """The best rho in hindsight, the range of ties, and how much rho matters."""
    input:
        lambda wildcards: PLAN.graph_files(wildcards.experiment),
    output:
        f"{RESULTS}/tables/rho_{{experiment}}.tsv",
    log:
        f"{RESULTS}/logs/rho_view/{{experiment}}.log",
    localrule: IS_SUBMITTED
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=doubling(PLAN.graph_memory()),
        runtime=doubling(10),
    params:
        launcher=launcher,
        task=lambda wildcards: TASKS.rho_view(wildcards.experiment),
    shell:
        JOB


rule data_table:
    """The sizes of the real networks."""
    input:
        PLAN.dataset_files(),
    output:
        report(
            f"{RESULTS}/tables/datasets.tsv", caption="../report/datasets.rst", category="Tables"
        ),
        f"{RESULTS}/tables/datasets.tex",
    log:
        f"{RESULTS}/logs/data_table.log",
    localrule: IS_SUBMITTED
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(5),
    params:
        launcher=launcher,
        task=lambda wildcards: TASKS.data_table(),
    shell:
        JOB


rule paired_differences:
    """Test the focus against every other method."""
    input:
        PLAN.collected_files(PLAN.compared()),
    output:
        report(PLAN.comparison_files()[0], caption="../report/comparison.rst", category="Tables"),
        PLAN.comparison_files()[1],
        f"{RESULTS}/collected/comparison.json",
    log:
        f"{RESULTS}/logs/paired_differences.log",
    localrule: IS_SUBMITTED
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(5),
    params:
        launcher=launcher,
        task=lambda wildcards: TASKS.paired_differences(),
    shell:
        JOB


rule findings:
    """Judge the claims, and rank the methods."""
    input:
        PLAN.collected_files(),
    output:
        [
            report(
                f"{RESULTS}/tables/{name}.tsv", caption=f"../report/{name}.rst", category="Tables"
            )
            for name in ("claims", "claim_checks", "leaderboard", "calibration")
        ],
        f"{RESULTS}/tables/claims.tex",
        f"{RESULTS}/tables/leaderboard.tex",
        f"{RESULTS}/collected/findings.json",
    log:
        f"{RESULTS}/logs/findings.log",
    localrule: IS_SUBMITTED
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=doubling(2000),
        runtime=doubling(5),
    params:
        launcher=launcher,
        task=lambda wildcards: TASKS.findings(),
    shell:
        JOB
