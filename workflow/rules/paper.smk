rule findings:
    """Rank the methods of the main study, and judge the paper's claims."""
    input:
        scores=for_methods(COLLECTED, scores_of(PLAN.judged)),
    output:
        **{
            name: report(
                f"<results_dir>/tables/{name}.tsv",
                caption=f"../report/{name}.rst",
                category="Tables",
            )
            for name in ("leaderboard", "calibration", "claims", "claim_checks")
        },
        leaderboard_latex="<results_dir>/tables/leaderboard.tex",
        claims_latex="<results_dir>/tables/claims.tex",
        for_page="<results_dir>/collected/findings.json",
    log:
        "<results_dir>/logs/findings.log",
    conda:
        ENVIRONMENT
    resources:
        **doubling(mem_mb=2000, runtime=5),
    params:
        job=wilnet_job,
        settings=lambda wildcards: SETTINGS.findings(),
    shell:
        "{params.job} findings --scores {input.scores:q}"
        " --experiments {params.settings[experiments]:q} --methods {params.settings[methods]:q}"
        " --focus={params.settings[focus]} --evidence {params.settings[evidence]:q}"
        " --leaderboard {output.leaderboard:q} --leaderboard-latex {output.leaderboard_latex:q}"
        " --calibration {output.calibration:q} --claims {output.claims:q}"
        " --claims-latex {output.claims_latex:q} --claim-checks {output.claim_checks:q}"
        " --for-page {output.for_page:q} --log {log:q}"


rule rho_view:
    """Find WIL's best rho in hindsight, the range of ties, and how much rho matters."""
    input:
        graphs=lambda wildcards: expand(
            "<results_dir>/graphs/{{experiment}}/{replicate}.npz",
            replicate=EXPERIMENTS[wildcards.experiment].replicates_of("wil"),
        ),
    output:
        table="<results_dir>/tables/rho_{experiment}.tsv",
    log:
        "<results_dir>/logs/rho_view/{experiment}.log",
    conda:
        ENVIRONMENT
    resources:
        **doubling(mem_mb=memory_for_graphs, runtime=10),
    params:
        job=wilnet_job,
        settings=lambda wildcards: SETTINGS.rho_view(wildcards.experiment),
    shell:
        "{params.job} rho_view --graphs {input.graphs:q} --seed {params.settings[seed]}"
        " --split {params.settings[split]:q} --perturbations {params.settings[perturbations]:q}"
        " --grid {params.settings[grid]:q} --params {params.settings[params]:q}"
        " --table {output.table:q} --log {log:q}"
