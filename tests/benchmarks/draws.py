"""Networks, and ways in which people come by labels that are no random sample of them."""

import contextlib
import io
import warnings
from functools import cache

import numpy as np
import pandas as pd
from scipy import sparse

from tests.real_data import TASKS, find_data, load_network, load_task
from wilnet.known import Known
from wilnet.representations.edges import pagerank
from wilnet.solvers.diffusion import Walk
from wilnet.study.sources.files import files as prepare
from wilnet.study.store import Instance

SHARE, FEWEST = 0.05, 40
# The constants of the estimate were chosen on these.
DEVELOPMENT = ("cora", "chameleon_filtered", "twitch_de_mature", "wiki", "fb_johnshopkins55_year",
               "amazon_photo", "facebook_pages", "patents", "pbmc", "polblogs", "caltech",
               "airports_usa")  # fmt: skip
HELD_OUT = ("acm", "actor", "minesweeper", "pubmed", "github", "amazon_computers", "coauthor_cs",
            "email", "simmons", "bitcoin_otc")  # fmt: skip
_OTHERS = {
    "amazon_photo": ("amazon_photo.npz", None, {"features": True}),
    "amazon_computers": ("amazon_cs.npz", None, {"features": True}),
    "coauthor_cs": ("coauthor_cs.npz", None, {"features": True}),
    "patents": ("patent.txt", "patent_node2label.txt", {"directed": True, "unweighted": True}),
    "bitcoin_otc": ("otc_network.csv", "otc_gt.csv", {"directed": True, "unweighted": True}),
}
_EDGES_IN_TIME = ("patents", "bitcoin_otc")


@cache
def load(name):
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if name == "pbmc":
            return _cells()
        if name in _OTHERS:
            graph, labels, options = _OTHERS[name]
            labels = labels and find_data(labels)
            return prepare(find_data(graph), labels, largest_component=False, **options)
        return load_task(name) if name in TASKS else load_network(name)


def _cells():
    import anndata

    cells = anndata.read_h5ad(find_data("pbmc68k_reduced.h5ad"))
    labels = cells.obs["bulk_labels"].tolist()
    found = prepare(cells.obsp["connectivities"], labels, features=cells.obsm["X_pca"])
    return Instance(found.graph, found.classes, found.facts)


def kinds(name):
    instance = load(name)
    offered = {
        "direction": instance.graph.arcs is not None,
        "features": instance.graph.features is not None,
        "time": name in (*_EDGES_IN_TIME, "twitch_de_mature"),
        "a class left out": instance.classes.max() >= 2,
    }
    return ["uniform", "hubs", "region", *filter(offered.get, offered)]


def draw(name, kind, seed):
    """5% of the nodes, and at least 40; by time, the earliest 20%, 40% or 60%."""
    instance, generator = load(name), np.random.default_rng([seed, len(kind)])
    graph, classes = instance.graph, instance.classes
    nodes = np.flatnonzero(classes >= 0)
    size, weights = max(round(SHARE * nodes.size), FEWEST), np.ones(nodes.size)
    if kind == "hubs":
        weights = graph.neighbour_counts[nodes] ** 1.5
    elif kind == "a class left out":
        weights = classes[nodes] != left_out(name, seed)
    elif kind == "time":
        size = round((0.6, 0.2, 0.4)[seed % 3] * nodes.size)
        weights = _top(-_birth(name)[nodes], size, generator)
    elif kind != "uniform":
        trait = {"region": _region, "direction": _direction, "features": _feature}[kind]
        count = max(nodes.size // 4, size)
        weights = _top(trait(graph, generator, seed)[nodes], count, generator)
    chosen = np.sort(generator.choice(nodes, size, replace=False, p=weights / weights.sum()))
    return Known(classes.size, classes.max() + 1, chosen, classes[chosen])


def large_classes(name):
    """Those that hold at least 2% of the nodes."""
    classes = load(name).classes
    return np.flatnonzero(np.bincount(classes[classes >= 0]) >= 0.02 * np.sum(classes >= 0))


def left_out(name, seed):
    large = large_classes(name)
    return np.random.default_rng(0).permutation(large)[seed % large.size]


def _top(values, count, generator):
    order = np.lexsort((generator.random(values.size), -values))
    return np.isin(np.arange(values.size), order[:count])


def _region(graph, generator, seed):
    start = np.zeros((graph.node_count, 1), np.float32)
    start[generator.choice(graph.largest_component())] = 1
    return pagerank(graph, start, Walk(0.9, 40))[:, 0]


def _direction(graph, generator, seed):
    """Those that mostly point, or are mostly pointed at."""
    out, into = (graph.arcs.sum(axis=axis) for axis in (1, 0))
    return (out - into) / (out + into + 1) * (-1) ** seed


def _feature(graph, generator, seed):
    """Those with most features, or with most of a random mixture of them."""
    features = graph.features
    if seed % 2 == 0 and np.ptp(counts := np.ravel((features != 0).sum(axis=1))):
        return counts.astype(float)
    return sparse.csr_array(features) @ generator.standard_normal(features.shape[1])


def _birth(name):
    if name not in _EDGES_IN_TIME:
        return -pd.read_csv(find_data("DE_target.csv")).groupby("new_id")["days"].max().to_numpy()
    edges = pd.read_csv(find_data(_OTHERS[name][0]), sep="[ ,]", header=None, engine="python")
    ids = np.unique(edges[[0, 1]])
    # A patent dates from its first citation of another; one that is only cited has no date.
    ends = [0] if name == "patents" else [0, 1]
    first = pd.concat(edges.set_index(end)[edges.columns[-1]] for end in ends).groupby(level=0)
    return first.min().reindex(ids).fillna(np.inf).to_numpy()
