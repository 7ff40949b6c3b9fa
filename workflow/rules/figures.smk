report: "../report/workflow.rst"


rule figure:
    """Draw one figure from just the results that it shows."""
    input:
        lambda wildcards: PLAN.figure_inputs(wildcards.figure),
    output:
        report(
            f"{RESULTS}/figures/{{figure}}.png",
            caption="../report/figure.rst",
            category=lambda wildcards: PLAN.figures[wildcards.figure].section,
            labels={"figure": "{figure}"},
        ),
        [f"{RESULTS}/figures/{{figure}}.{ending}" for ending in PLAN.formats[1:]],
    log:
        f"{RESULTS}/logs/figure/{{figure}}.log",
    localrule: IS_SUBMITTED
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(3),
    params:
        launcher=launcher,
        task=lambda wildcards: TASKS.figure(wildcards.figure),
        caption=lambda wildcards: PLAN.figures[wildcards.figure].caption,
    shell:
        JOB


rule page:
    """The self-contained report."""
    input:
        f"{RESULTS}/collected/findings.json",
        f"{RESULTS}/collected/comparison.json",
        PLAN.figure_files(formats=("png",)),
    output:
        f"{RESULTS}/report.html",
    log:
        f"{RESULTS}/logs/page.log",
    localrule: IS_SUBMITTED
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=doubling(1000),
        runtime=doubling(5),
    params:
        launcher=launcher,
        task=lambda wildcards: TASKS.page(),
    shell:
        JOB
