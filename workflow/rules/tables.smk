COLLECTED = "<results_dir>/collected/{experiment}/{method}.tsv.gz"
TIMINGS = "<results_dir>/timings/{experiment}/{method}/{replicate}.tsv"


rule summarise:
    """Give the mean of every metric, with its 95% interval, at each point of one experiment."""
    input:
        scores=lambda wildcards: for_methods(
            COLLECTED, scores_of([EXPERIMENTS[wildcards.experiment]])
        ),
    output:
        table="<results_dir>/tables/summary_{experiment}.tsv",
    log:
        "<results_dir>/logs/summarise/{experiment}.log",
    conda:
        ENVIRONMENT
    resources:
        **doubling(mem_mb=1000, runtime=2),
    params:
        job=wilnet_job,
        settings=lambda wildcards: SETTINGS.summarise(wildcards.experiment),
    shell:
        "{params.job} summarise --scores {input.scores:q}"
        " --further-metrics {params.settings[further_metrics]:q}"
        " --table {output.table:q} --log {log:q}"


rule experiment_tables:
    """Set the methods of one entry of `experiments` side by side, with paired tests and leads."""
    input:
        scores=lambda wildcards: for_methods(
            COLLECTED, scores_of(PLAN.tables[wildcards.table].experiments)
        ),
    output:
        table=report(
            "<results_dir>/tables/{table}.tsv",
            caption="../report/experiment.rst",
            category="Tables",
        ),
        latex="<results_dir>/tables/{table}.tex",
        comparison_latex="<results_dir>/tables/{table}_comparison.tex",
        leads="<results_dir>/tables/{table}_leads.tsv",
        for_page="<results_dir>/collected/tables/{table}.json",
    log:
        "<results_dir>/logs/experiment_tables/{table}.log",
    conda:
        ENVIRONMENT
    resources:
        **doubling(mem_mb=1000, runtime=5),
    params:
        job=wilnet_job,
        settings=lambda wildcards: SETTINGS.experiment_tables(wildcards.table),
    shell:
        "{params.job} experiment_tables --scores {input.scores:q}"
        " --experiments {params.settings[experiments]:q} --methods {params.settings[methods]:q}"
        " --subject {params.settings[subject]} --axis-titles {params.settings[axis_titles]:q}"
        " --table {output.table:q} --latex {output.latex:q}"
        " --comparison-latex {output.comparison_latex:q} --leads {output.leads:q}"
        " --for-page {output.for_page:q} --log {log:q}"


rule breakdown_table:
    """Give an experiment's scores in groups of the test nodes, such as hubs or a small class."""
    input:
        scores=lambda wildcards: for_methods(
            COLLECTED, scores_of(PLAN.tables[wildcards.table].experiments)
        ),
    output:
        table="<results_dir>/tables/{table}_breakdown.tsv",
    log:
        "<results_dir>/logs/breakdown_table/{table}.log",
    conda:
        ENVIRONMENT
    resources:
        **doubling(mem_mb=1000, runtime=5),
    params:
        job=wilnet_job,
        settings=lambda wildcards: SETTINGS.breakdown_table(wildcards.table),
    shell:
        "{params.job} breakdown_table --scores {input.scores:q}"
        " --experiments {params.settings[experiments]:q} --table {output.table:q} --log {log:q}"


rule paired_differences:
    """Test the focus against every other method, in each experiment that it runs in."""
    input:
        scores=for_methods(COLLECTED, scores_of(PLAN.compared)),
    output:
        table=report(
            "<results_dir>/tables/comparison.tsv",
            caption="../report/comparison.rst",
            category="Tables",
        ),
        latex="<results_dir>/tables/comparison.tex",
        for_page="<results_dir>/collected/comparison.json",
    log:
        "<results_dir>/logs/paired_differences.log",
    conda:
        ENVIRONMENT
    resources:
        **doubling(mem_mb=2000, runtime=5),
    params:
        job=wilnet_job,
        settings=lambda wildcards: SETTINGS.paired_differences(),
    shell:
        "{params.job} paired_differences --scores {input.scores:q}"
        " --experiments {params.settings[experiments]:q} --methods {params.settings[methods]:q}"
        " --focus {params.settings[focus]} --table {output.table:q} --latex {output.latex:q}"
        " --for-page {output.for_page:q} --log {log:q}"


rule data_table:
    """Give the sizes of the main study's real networks."""
    input:
        networks=[f"<results_dir>/data/{each.network}.npz" for each in PLAN.main_networks],
    output:
        table=report(
            "<results_dir>/tables/datasets.tsv",
            caption="../report/datasets.rst",
            category="Tables",
        ),
        latex="<results_dir>/tables/datasets.tex",
    log:
        "<results_dir>/logs/data_table.log",
    conda:
        ENVIRONMENT
    resources:
        **doubling(mem_mb=1000, runtime=5),
    params:
        job=wilnet_job,
        settings=lambda wildcards: SETTINGS.data_table(),
    shell:
        "{params.job} data_table --networks {input.networks:q}"
        " --titles {params.settings[titles]:q}"
        " --table {output.table:q} --latex {output.latex:q} --log {log:q}"


if PLAN.benchmark:
    # Only the runs on published splits are timed.
    PUBLISHED = [each for each in PLAN.benchmark.experiments if "published" in each.split]

    rule benchmark_results:
        """Write the benchmark's results also under the names that earlier releases gave them."""
        input:
            scores=for_methods(COLLECTED, scores_of(PLAN.benchmark.experiments)),
            timings=for_replicates(TIMINGS, scores_of(PUBLISHED)),
            figures=[f"<results_dir>/figures/benchmark.{ending}" for ending in PLAN.formats],
        output:
            leaderboard="<results_dir>/benchmark/leaderboard.tsv",
            leads="<results_dir>/benchmark/leads.tsv",
            published="<results_dir>/benchmark/published.tsv",
            figures=[f"<results_dir>/benchmark/figure.{ending}" for ending in PLAN.formats],
        log:
            "<results_dir>/logs/benchmark_results.log",
        conda:
            ENVIRONMENT
        resources:
            **doubling(mem_mb=1000, runtime=5),
        params:
            job=wilnet_job,
            settings=lambda wildcards: SETTINGS.benchmark_results(),
        shell:
            "{params.job} benchmark_results --scores {input.scores:q} --timings {input.timings:q}"
            " --figures {input.figures:q} --experiments {params.settings[experiments]:q}"
            " --methods {params.settings[methods]:q} --subject={params.settings[subject]}"
            " --leaderboard {output.leaderboard:q} --leads {output.leads:q}"
            " --published {output.published:q} --copies {output.figures:q} --log {log:q}"
