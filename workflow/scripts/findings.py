"""Run wilnet/study/jobs/findings.py, for the rule of that name."""

from job import find_wilnet

find_wilnet()

from wilnet.study.jobs import findings
from wilnet.study.runtime.dispatch import reporting

with reporting(snakemake.log[0]):
    findings.run(
        scores=snakemake.input.scores, **snakemake.output, **snakemake.params.settings["keywords"]
    )
