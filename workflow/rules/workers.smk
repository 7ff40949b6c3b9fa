# Inside a cluster's submission no handler runs, so its warm workers start here, after the last rule.
if IS_SUBMITTED and not IS_IMPORTED:
    start_workers()
