# Inside a cluster's submission, all of the study's rules are local. Otherwise the SLURM plug-in
# would start another Snakemake for each member of a group. No handler runs there.
if IS_SUBMITTED:
    workflow.localrules(*(each.name for each in list(workflow.rules)[RULES_BEFORE:]))
    if not IS_MODULE:
        start_workers(workflow)

if IS_ALONE:
    check_own_files()


onstart:
    HANDLERS.start()


onsuccess:
    logger.info(HANDLERS.succeed(), extra={"is_closing": True})


onerror:
    HANDLERS.fail()
