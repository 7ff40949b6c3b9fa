"""The paper's model: its setting, its generator, what the oracle is told, and its theory."""
