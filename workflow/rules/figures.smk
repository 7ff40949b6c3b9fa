report: "../report/workflow.rst"


rule figure:
    """Draw one figure from just the results that it shows."""
    input:
        scores=lambda wildcards: for_methods(COLLECTED, FIGURES[wildcards.figure].scores),
        timings=lambda wildcards: for_replicates(
            TIMINGS, FIGURES[wildcards.figure].timed_scores, TIMED_REPLICATES
        ),
        networks=lambda wildcards: expand(
            "<results_dir>/data/{name}.npz", name=FIGURES[wildcards.figure].networks
        ),
        tables=lambda wildcards: expand(
            "<results_dir>/tables/rho_{name}.tsv", name=FIGURES[wildcards.figure].rho_views
        ),
    output:
        png=report(
            "<results_dir>/figures/{figure}.png",
            caption="../report/figure.rst",
            category=lambda wildcards: FIGURES[wildcards.figure].section,
            labels={"figure": "{figure}"},
        ),
        others=expand("<results_dir>/figures/{{figure}}.{ending}", ending=PLAN.formats[1:]),
    log:
        "<results_dir>/logs/figure/{figure}.log",
    conda:
        ENVIRONMENT
    resources:
        **doubling(mem_mb=1000, runtime=3),
    params:
        job=wilnet_job,
        settings=lambda wildcards: SETTINGS.figure(wildcards.figure),
        caption=lambda wildcards: FIGURES[wildcards.figure].caption,
    shell:
        "{params.job} figure --draw {params.settings[draw]}"
        " --scores {input.scores:q} --timings {input.timings:q}"
        " --networks {input.networks:q} --tables {input.tables:q}"
        " --title={params.settings[title]:q} --experiments {params.settings[experiments]:q}"
        " --methods {params.settings[methods]:q} --axis-titles {params.settings[axis_titles]:q}"
        " --focus={params.settings[focus]} --style {params.settings[style]:q}"
        " --figures {output:q} --log {log:q}"


rule page:
    """Put the findings, the tables and the figures on one page that needs no other file."""
    input:
        findings="<results_dir>/collected/findings.json",
        comparison="<results_dir>/collected/comparison.json",
        tables=expand("<results_dir>/collected/tables/{name}.json", name=PLAN.default_tables),
        figures=expand("<results_dir>/figures/{name}.png", name=PLAN.default_figures),
    output:
        report="<results_dir>/report.html",
    log:
        "<results_dir>/logs/page.log",
    conda:
        ENVIRONMENT
    resources:
        **doubling(mem_mb=1000, runtime=5),
    params:
        job=wilnet_job,
        settings=lambda wildcards: SETTINGS.page(),
    shell:
        "{params.job} page --findings {input.findings:q} --comparison {input.comparison:q}"
        " --figures {params.settings[figures]:q} --suites {params.settings[suites]:q}"
        " --methods {params.settings[methods]:q} --credits {params.settings[credits]:q}"
        " --replicates {params.settings[replicates]:q}"
        " --has-simulations {params.settings[has_simulations]:q}"
        " --has-kept-scores {params.settings[has_kept_scores]:q}"
        " --sources {params.settings[sources]:q} --own-code {params.settings[own_code]:q}"
        " --config {params.settings[config]:q} --report {output.report:q} --log {log:q}"
