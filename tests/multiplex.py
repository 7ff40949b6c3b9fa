"""Simulated networks with several kinds of edge."""

import numpy as np
import pandas as pd


def multiplex(agreements, seed, nodes=2000, classes=3, degree=6.0, circles=False):
    """Edges and classes. An edge of kind k joins like classes with probability `agreements[k]`.

    With `circles`, edges stay within groups of forty nodes and their next ones, and close loops.
    """
    generator = np.random.default_rng(seed)
    truth, parts = generator.integers(classes, size=nodes), []
    for kind, agreement in enumerate(agreements):
        count = round(nodes * degree / 2)
        first = generator.integers(nodes, size=40 * count)
        steps = generator.integers(1, 40 if circles else nodes, size=first.size)
        second = (first + steps) % nodes
        is_alike = truth[first] == truth[second]
        like = generator.binomial(count, agreement)
        rows = np.append(np.flatnonzero(is_alike)[:like], np.flatnonzero(~is_alike)[: count - like])
        parts.append(
            pd.DataFrame({"source": first[rows], "target": second[rows], "kind": f"k{kind}"})
        )
    return pd.concat(parts, ignore_index=True), pd.Series(truth)
