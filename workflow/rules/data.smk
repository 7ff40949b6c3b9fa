rule fetch:
    """Find or download a published file, and verify it. Compute nodes may have no network."""
    output:
        file="<results_dir>/data/raw/{file}",
    log:
        "<results_dir>/logs/fetch/{file}.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        **doubling(mem_mb=500, runtime=30),
    params:
        job=wilnet_job,
        settings=lambda wildcards: SETTINGS.fetch(wildcards.file),
        # Not recorded: where a verified file was found does not change it.
        data_dir=lambda wildcards, output: PLAN.config.get("data_dir") or "",
    shell:
        "{params.job} fetch --download {params.settings[download]:q}"
        " --data-dir={params.data_dir:q} --file {output.file:q} --log {log:q}"


rule prepare:
    """Read a real network, keep its cohort and its largest component if asked, and store it."""
    input:
        graph=network_file("graph"),
        labels=network_file("labels"),
        features=network_file("features"),
        split=network_file("split"),
    output:
        stored="<results_dir>/data/{dataset}.npz",
    log:
        "<results_dir>/logs/prepare/{dataset}.log",
    conda:
        ENVIRONMENT
    resources:
        **doubling(mem_mb=2000, runtime=5),
    params:
        job=wilnet_job,
        settings=lambda wildcards: SETTINGS.prepare(wildcards.dataset),
    shell:
        "{params.job} prepare --source {params.settings[source]}"
        " --graph {input.graph:q} --labels {input.labels:q}"
        " --features {input.features:q} --split {input.split:q}"
        " --options {params.settings[options]:q} --checksums {params.settings[checksums]:q}"
        " --stored {output.stored:q} --log {log:q}"


rule simulate:
    """Draw one replicate of an experiment's graphs, one for each point of its grid."""
    output:
        graphs="<results_dir>/graphs/{experiment}/{replicate}.npz",
    log:
        "<results_dir>/logs/simulate/{experiment}/{replicate}.log",
    wildcard_constraints:
        experiment=one_of(name for name, each in EXPERIMENTS.items() if each.generator),
    conda:
        ENVIRONMENT
    resources:
        **doubling(mem_mb=memory_for_graphs, runtime=1),
    params:
        job=lambda wildcards, output: isolated(
            LAUNCHER, EXPERIMENTS[wildcards.experiment].generator
        ),
        settings=lambda wildcards: SETTINGS.simulate(wildcards.experiment),
    shell:
        "{params.job} simulate --generator {params.settings[generator]:q}"
        " --parameters {params.settings[parameters]:q} --grid {params.settings[grid]:q}"
        " --replicate {wildcards.replicate} --seed {params.settings[seed]}"
        " --graphs {output.graphs:q} --log {log:q}"
