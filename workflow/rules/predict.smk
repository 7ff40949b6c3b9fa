rule predict:
    """Label, estimate or rank a user's own network."""
    input:
        graph=lambda wildcards: PREDICTIONS[wildcards.prediction].files["graph"],
        known=lambda wildcards: PREDICTIONS[wildcards.prediction].known_files,
        features=lambda wildcards: PREDICTIONS[wildcards.prediction].files["features"],
        only=lambda wildcards: PREDICTIONS[wildcards.prediction].files["only"],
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
        job=method_job,
        settings=lambda wildcards: SETTINGS.predict(wildcards.prediction),
    shell:
        "{params.job} predict --task {params.settings[task]} --graph {input.graph:q}"
        " --known {input.known:q} --features {input.features:q} --only {input.only:q}"
        " --options {params.settings[options]:q} --seed {params.settings[seed]}"
        " --table {output.table:q} --picture {output.picture:q} --report {output.report:q}"
        " --log {log:q}"
