"""Simulated networks whose nodes come in groups, such as households, that share a class."""

from itertools import combinations, pairwise

import numpy as np
import pandas as pd

# How the members of a group show that they belong together.
BY_FEATURES = ("category", "among categories", "number", "duplicates", "near duplicates", "words")
BY_EDGES = ("cliques", "chains", "hub", "same neighbours", "heavy edges")
STRUCTURES = BY_FEATURES + BY_EDGES


def households(structure, seed=0, nodes=1000, size=5, signal=0.0, degree=6):
    """Return the arguments of `predict` but for the labels, and each node's group and value.

    Node i is in group i // size. A value is normal and common to the group, and its sign may serve
    as a class. With `signal`, a feature tells something of it. The other edges are random.
    """
    random = np.random.default_rng(seed)
    groups = np.arange(nodes) // size
    count, members = groups[-1] + 1, np.arange(nodes).reshape(-1, size)
    values = random.normal(size=count)[groups]
    pairs, own = random.integers(nodes, size=(degree * nodes // 2, 2)), np.empty((0, 2), int)
    table = pd.DataFrame({"x": signal * values + random.normal(size=nodes)})
    if structure in ("category", "among categories"):
        table["home"] = [f"home{group}" for group in groups]
        for name, levels in zip("abcd", (3, 10, 40, 300), strict=True):
            if structure == "among categories":
                table[name] = [f"{name}{level}" for level in random.integers(levels, size=nodes)]
    elif structure == "number":
        table[["rent", "y", "z"]] = random.normal(size=(nodes, 3))
        table["rent"] = random.normal(size=count)[groups]
    elif structure in ("duplicates", "near duplicates"):
        noise = 0.2 * (structure == "near duplicates") * random.normal(size=(nodes, 12))
        table[list("abcdefghijkl")] = random.normal(size=(count, 12))[groups] + noise
    elif structure == "words":
        shared = (random.random((count, 500)) < 0.02)[groups] & (random.random((nodes, 500)) < 0.7)
        table = np.column_stack([table, shared | (random.random((nodes, 500)) < 0.01)])
    elif structure in ("cliques", "heavy edges", "chains"):
        ends = pairwise(range(size)) if structure == "chains" else combinations(range(size), 2)
        own = np.vstack([members[:, pair] for pair in ends])
    elif structure == "hub":
        own = np.column_stack([np.arange(nodes), nodes + groups])
    elif structure == "same neighbours":
        shared = random.integers(nodes, size=(count, degree // 2))[groups]
        pairs = np.column_stack([np.arange(nodes).repeat(degree // 2), shared.ravel()])
    edges = pd.DataFrame(np.vstack([pairs, own]), columns=["source", "target"])
    if structure == "heavy edges":
        edges["weight"] = np.repeat([1, 10], [len(pairs), len(own)])
    # A chain through all nodes in a random order leaves none out.
    order = random.permutation(nodes)
    edges = pd.concat([edges, pd.DataFrame({"source": order[1:], "target": order[:-1]})]).fillna(1)
    arguments = {"graph": edges}
    if structure in BY_FEATURES or signal:
        arguments["features"] = table
    if structure == "hub":
        arguments["only"] = range(nodes)
    return arguments, groups, values


def labelled(groups, share=0.25, whole=1.0, within=1.0, seed=0):
    """Choose a `share` of the nodes. The part `whole` of them comes in groups, the rest at random.

    Each member of a chosen group is labelled with the probability `within`.
    """
    random, count = np.random.default_rng([seed, 1]), groups[-1] + 1
    chosen = random.permutation(count)[: round(share * whole / within * count)]
    is_chosen = np.isin(groups, chosen) & (random.random(groups.size) < within)
    others = random.permutation(np.flatnonzero(~is_chosen))
    is_chosen[others[: round(share * (1 - whole) * groups.size)]] = True
    return np.flatnonzero(is_chosen)
