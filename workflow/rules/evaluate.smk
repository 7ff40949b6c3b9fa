KEEPING = [name for name, each in EXPERIMENTS.items() if each.keeps_predictions]
OWN_RESOURCES = environments.own_resources(PLAN)
# The jobs of one submission must agree on those that are text, such as a partition.
SHARED_RESOURCES = [name for name, value in OWN_RESOURCES.items() if isinstance(value, str)]


rule evaluate:
    """Score one method on one replicate of an experiment, at each point of its grid.

    At each point it splits the labels and perturbs the data, in the same way for every method. The
    method, whose `definition` is its entry in the config, gets the graph and the known labels. Its
    predictions for the test nodes are scored by six standard metrics and any further `measures`.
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
        predictions=[],
    log:
        "<results_dir>/logs/evaluate/{experiment}/{method}/{replicate}.log",
    wildcard_constraints:
        experiment=one_of(name for name in EXPERIMENTS if name not in KEEPING),
    group:
        None if IS_SUBMITTED else score_group
    conda:
        environment_of if environments.has_own_environments(PLAN) else ENVIRONMENT
    resources:
        **with_methods_own(
            doubling(mem_mb=memory_for_graphs, runtime=minutes_for_scores), OWN_RESOURCES
        ),
    params:
        job=method_job,
        settings=lambda wildcards: SETTINGS.evaluate(wildcards.experiment, wildcards.method),
    shell:
        "{params.job} evaluate --graph {input.graph:q} --data-name={params.settings[data_name]}"
        " --experiment {wildcards.experiment} --replicate {wildcards.replicate}"
        " --seed {params.settings[seed]} --split {params.settings[split]:q}"
        " --perturbations {params.settings[perturbations]:q} --grid {params.settings[grid]:q}"
        " --method {wildcards.method} --definition {params.settings[definition]:q}"
        " --measures {params.settings[measures]:q} --scores {output.scores:q}"
        " --timings {output.timings:q} --predictions {output.predictions:q} --log {log:q}"


if KEEPING:

    # The same, for the experiments with `keep_predictions`.
    use rule evaluate as evaluate_and_keep with:
        output:
            scores="<results_dir>/scores/{experiment}/{method}/{replicate}.tsv",
            timings="<results_dir>/timings/{experiment}/{method}/{replicate}.tsv",
            predictions="<results_dir>/node_predictions/{experiment}/{method}/{replicate}.tsv.gz",
        wildcard_constraints:
            experiment=one_of(KEEPING),


rule collect:
    """Check the replicates of one method, and join them with any that the package has kept."""
    input:
        scores=lambda wildcards: expand(
            "<results_dir>/scores/{{experiment}}/{{method}}/{replicate}.tsv",
            replicate=replicates_to_run(wildcards),
        ),
        kept=lambda wildcards: (
            kept_file() if SETTINGS.reused(wildcards.experiment, wildcards.method) else []
        ),
    output:
        collected="<results_dir>/collected/{experiment}/{method}.tsv.gz",
    log:
        "<results_dir>/logs/collect/{experiment}/{method}.log",
    conda:
        ENVIRONMENT
    resources:
        **with_methods_own(doubling(mem_mb=500, runtime=1), SHARED_RESOURCES),
    params:
        job=wilnet_job,
        settings=lambda wildcards: SETTINGS.collect(wildcards.experiment, wildcards.method),
    shell:
        "{params.job} collect --scores {input.scores:q} --rows {params.settings[rows]}"
        " --kept {input.kept:q} --reused {params.settings[reused]:q}"
        " --collected {output.collected:q} --log {log:q}"
