"""What the readers return and the tasks take: a frozen `Dataset` with its target."""
