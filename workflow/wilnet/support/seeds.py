"""Random streams that depend on what is drawn, never on the order of jobs."""

import hashlib
import json

import numpy as np


def derive_seed(master_seed: int, *identity: object) -> int:
    text = json.dumps([master_seed, *identity], sort_keys=True)
    return int.from_bytes(hashlib.sha256(text.encode()).digest()[:8])


def derive_generator(master_seed: int, *identity: object) -> np.random.Generator:
    return np.random.default_rng(derive_seed(master_seed, *identity))
