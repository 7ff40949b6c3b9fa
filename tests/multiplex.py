"""Simulated networks with several kinds of edge, or whose nodes report on their neighbours."""

import numpy as np
import pandas as pd

import wilnet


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


def contacts(seed, nodes, noise=0.0):
    """A random graph, how many of each node's neighbours are carriers, and who is one."""
    generator = np.random.default_rng(seed)
    graph = wilnet.pdcbm(nodes, mean_degree=6, out_in_ratio=1, seed=seed).adjacency
    truth = (generator.random(nodes) < 0.25).astype(int)
    return graph, graph @ truth + generator.normal(0, noise, nodes), truth


def correlations(seed, nodes=450, classes=9, days=120, market=0.0, threshold=0.15):
    """Signed correlations of simulated returns that share sectors and styles, and the sectors."""
    generator = np.random.default_rng(seed)
    truth = generator.choice(classes, nodes, p=generator.dirichlet(np.full(classes, 6)))
    sectors, styles, common = (generator.standard_normal((n, days)) for n in (classes, 4, 1))
    returns = generator.uniform(0.15, 0.75, (nodes, 1)) * sectors[truth]
    returns += 0.35 * generator.standard_normal((nodes, 4)) @ styles
    returns += market * generator.uniform(0.5, 1.5, (nodes, 1)) * common
    matrix = np.corrcoef(returns + generator.standard_normal((nodes, days))) - np.eye(nodes)
    return matrix * (np.abs(matrix) >= threshold), truth
