"""Simulated networks that grow in time, while what predicts a node's class or number changes."""

import numpy as np
import pandas as pd

# What changes between the first node and the last, and whether it does so at once.
DRIFTS = {
    "none": {},
    "noise": {"signal": 0.0, "homophily": 0.0},
    "weak signal": {"signal": 0.25, "homophily": 0.1},
    "class shares": {"prior_drift": 2.5},
    "features turn": {"rotation": 1.2},
    "features fade": {"fading": 0.7},
    "edges fade": {"edge_fading": 0.8},
    "random walk": {"wandering": 1.0},
    "sudden turn": {"rotation": 1.2, "is_sudden": True},
}


def growing(
    seed,
    nodes=2000,
    classes=2,
    signal=0.9,
    homophily=0.6,
    memory=0.3,
    prior_drift=0.0,
    rotation=0.0,
    fading=0.0,
    edge_fading=0.0,
    wandering=0.0,
    is_sudden=False,
):
    """Return edges, a table with the columns id, time and features, the classes and a number.

    Each node links to three earlier ones, about `memory` of the whole period before it.
    """
    generator = np.random.default_rng(seed)
    time = np.arange(nodes) / nodes
    age = (time > generator.uniform(0.3, 0.9)) * 1.0 if is_sudden else time
    logits = np.outer(prior_drift * (age - 0.5), np.arange(classes) == 0)
    truth = (logits + generator.gumbel(size=logits.shape)).argmax(axis=1)
    angles = 2 * np.pi * truth / classes + rotation * age
    angles += wandering * np.cumsum(generator.standard_normal(nodes)) / nodes**0.5
    columns = generator.standard_normal((nodes, 4))
    columns[:, :2] += (signal * (1 - fading * age) * [np.cos(angles), np.sin(angles)]).T
    sources = np.repeat(np.arange(1, nodes), 3)
    gaps = generator.exponential(memory * nodes, (sources.size, 8)).astype(int)
    candidates = sources[:, None] - 1 - gaps % sources[:, None]
    is_choosy = generator.random(sources.size) < homophily * (1 - edge_fading * age[sources])
    is_alike = truth[candidates] == truth[sources, None]
    targets = candidates[np.arange(sources.size), is_alike.argmax(axis=1) * is_choosy]
    table = pd.DataFrame(columns, columns=list("abcd")).assign(time=time).reset_index(names="id")
    values = 2.0 * (truth == 0) + generator.standard_normal(nodes) * 0.7
    return pd.DataFrame({"source": sources, "target": targets}), table, truth, values
