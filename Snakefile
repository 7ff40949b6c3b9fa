# The whole study: `snakemake --cores 8`. Its settings are in config.yaml.


include: "workflow/rules/common.smk"


rule all:
    default_target: True
    input:
        default_files(PLAN),
    localrule: True


include: "workflow/rules/data.smk"
include: "workflow/rules/evaluate.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/paper.smk"
include: "workflow/rules/predict.smk"
include: "workflow/rules/verify.smk"


# The named targets, such as paper, real, comparison and each experiment.
for target in PLAN.targets:

    rule:
        name:
            target
        input:
            target_files(PLAN, target),
        localrule: True


include: "workflow/rules/handlers.smk"
