rule predict:
    """Label, estimate or rank a user's own network."""
    input:
        graph=lambda wildcards: prediction_of(wildcards).files["graph"],
        known=lambda wildcards: prediction_of(wildcards).known_files,
        features=lambda wildcards: prediction_of(wildcards).files["features"],
        only=lambda wildcards: prediction_of(wildcards).files["only"],
    output:
        table="<results_dir>/predictions/{prediction}.csv",
        picture="<results_dir>/predictions/{prediction}.png",
        report="<results_dir>/predictions/{prediction}.html",
    log:
        "<results_dir>/logs/predict/{prediction}.log",
    conda:
        ENVIRONMENT
    resources:
        **doubling(mem_mb=4000, runtime=15),
    params:
        job=lambda wildcards, output: isolated(
            LAUNCHER, prediction_of(wildcards).options.get("method", "")
        ),
        settings=lambda wildcards: SETTINGS.predict(wildcards.prediction),
    shell:
        "{params.job} predict --task {params.settings[task]} --graph {input.graph:q}"
        " --known {input.known:q} --features {input.features:q} --only {input.only:q}"
        " --options {params.settings[options]:q} --seed {params.settings[seed]}"
        " --table {output.table:q} --picture {output.picture:q} --report {output.report:q}"
        " --log {log:q}"
