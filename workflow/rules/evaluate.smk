rule evaluate:
    """Score one method on one replicate of an experiment, at each point of its grid.

    At each point it perturbs the data and splits the labels, in the same way for every method. The
    method gets the graph and the known labels, and its predictions for the test nodes are scored.
    """
    input:
        graph=lambda wildcards: (
            "<results_dir>/graphs/{experiment}/{replicate}.npz"
            if EXPERIMENTS[wildcards.experiment].generator
            else f"<results_dir>/data/{EXPERIMENTS[wildcards.experiment].network}.npz"
        ),
    output:
        scores="<results_dir>/scores/{experiment}/{method}/{replicate}.tsv",
        timings="<results_dir>/timings/{experiment}/{method}/{replicate}.tsv",
    log:
        "<results_dir>/logs/evaluate/{experiment}/{method}/{replicate}.log",
    group:
        None if IS_SUBMITTED else score_group
    conda:
        ENVIRONMENT
    resources:
        **doubling(mem_mb=memory_for_graphs, runtime=minutes_for_scores),
    params:
        job=method_job,
        settings=lambda wildcards: SETTINGS.evaluate(wildcards.experiment, wildcards.method),
    shell:
        "{params.job} evaluate --graph {input.graph:q} --network={params.settings[network]}"
        " --experiment {wildcards.experiment} --replicate {wildcards.replicate}"
        " --seed {params.settings[seed]} --split {params.settings[split]:q}"
        " --perturbations {params.settings[perturbations]:q} --grid {params.settings[grid]:q}"
        " --method {wildcards.method} --definition {params.settings[definition]:q}"
        " --further-metrics {params.settings[further_metrics]:q}"
        " --scores {output.scores:q} --timings {output.timings:q} --log {log:q}"


rule collect:
    """Check the replicates of one method, and join them in one file."""
    input:
        scores=lambda wildcards: for_replicates(
            "<results_dir>/scores/{experiment}/{method}/{replicate}.tsv",
            {wildcards.experiment: [wildcards.method]},
        ),
    output:
        collected="<results_dir>/collected/{experiment}/{method}.tsv.gz",
    log:
        "<results_dir>/logs/collect/{experiment}/{method}.log",
    conda:
        ENVIRONMENT
    resources:
        **doubling(mem_mb=500, runtime=1),
    params:
        job=wilnet_job,
        settings=lambda wildcards: SETTINGS.collect(wildcards.experiment),
    shell:
        "{params.job} collect --scores {input.scores:q} --rows {params.settings[rows]}"
        " --collected {output.collected:q} --log {log:q}"
