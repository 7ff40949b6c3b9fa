if PLAN.can_verify:

    rule verify:
        """Say whether this run reproduces the kept results. Having no output, it always runs."""
        input:
            # If the config is not that of the kept results, the job only refuses.
            tables=lambda wildcards: [] if PLAN.changed_settings() else [*verified_tables(PLAN)],
            kept=lambda wildcards: [*verified_tables(PLAN).values()],
        log:
            "<results_dir>/logs/verify.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            job=wilnet_job,
            settings=lambda wildcards: SETTINGS.verify(),
        shell:
            "{params.job} verify --tables {input.tables:q} --kept {input.kept:q}"
            " --paper-methods {params.settings[paper_methods]:q}"
            " --changed-keys {params.settings[changed_keys]:q} --log {log:q} && cat {log:q}"
