# The answer is in the log, which a failed job shows anyway.
VERIFY_JOB = JOB.removeprefix("exec ") + " && cat {log:q}"

if PLAN.can_verify:

    rule verify:
        """Say whether this run reproduces the kept results. Having no output, it always runs."""
        input:
            lambda wildcards: PLAN.verification_inputs(),
        log:
            f"{RESULTS}/logs/verify.log",
        localrule: True
        conda:
            ENVIRONMENT
        threads: 1
        params:
            launcher=launcher,
            task=lambda wildcards: TASKS.verify(),
        shell:
            VERIFY_JOB
