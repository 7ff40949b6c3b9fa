"""How a job is started: in a process of its own, or by a warm worker."""
