"""Run wilnet/study/jobs/page.py, for the rule of that name."""

from job import find_wilnet

find_wilnet()

from wilnet.study.jobs import page
from wilnet.study.runtime.dispatch import reporting

with reporting(snakemake.log[0]):
    page.run(
        findings=snakemake.input.findings,
        comparison=snakemake.input.comparison,
        report=snakemake.output.report,
        **snakemake.params.settings["keywords"],
    )
