# The whole study: `snakemake --cores 8`. Its settings are in config.yaml.


include: "workflow/rules/common.smk"


rule all:
    default_target: True
    input:
        PLAN.all_files(),
    localrule: True


include: "workflow/rules/data.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/evaluate.smk"
include: "workflow/rules/aggregate.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/predict.smk"
include: "workflow/rules/benchmark.smk"
include: "workflow/rules/verify.smk"
include: "workflow/rules/workers.smk"


# The named targets, such as paper, real, comparison and each extra.
for target in PLAN.targets():

    rule:
        name:
            target
        input:
            PLAN.target_files(target),
        localrule: True
