"""Run wilnet/study/jobs/benchmark_results.py, for the rule of that name."""

from job import find_wilnet

find_wilnet()

from wilnet.study.jobs import benchmark_results
from wilnet.study.runtime.dispatch import reporting

with reporting(snakemake.log[0]):
    benchmark_results.run(
        scores=snakemake.input.scores,
        timings=snakemake.input.timings,
        figures=snakemake.input.figures,
        leaderboard=snakemake.output.leaderboard,
        leads=snakemake.output.leads,
        published=snakemake.output.published,
        copies=snakemake.output.figures,
        **snakemake.params.settings["keywords"],
    )
