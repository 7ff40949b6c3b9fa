"""`rank` from ten members of a small class, beside the two scorers that a user might write."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from sklearn.linear_model import Ridge
from sklearn.metrics import average_precision_score
from sklearn.preprocessing import normalize
from sklearn.utils.extmath import randomized_svd

from tests.benchmarks.common import show
from tests.real_data import find_data, load_network, load_task
from wilnet.methods.auto.tasks.ranking import rank_nodes
from wilnet.options import InputOptions
from wilnet.readers import read_dataset

MEMBERS, DRAWS, CLASSES = 10, 3, 6
# The priors were chosen on the first four; one scorer was added for acm and facebook_pages.
NETWORKS = ("cora", "wiki", "email", "caltech", "simmons", "fb_johnshopkins55_year", "acm",
            "facebook_pages", "ppi", "blogcatalog")  # fmt: skip


def load_multilabel(name):
    files = {"ppi": ("PPI.ungraph", "PPI.cmty"), "blogcatalog": ("blogcatalog.mat", None)}[name]
    graph, labels = (file and find_data(file) for file in files)
    network = read_dataset(graph, labels, InputOptions(multilabel=True))
    return network.graph, network.target.matrix.toarray()


def load_groups(name):
    if name in ("ppi", "blogcatalog"):
        return load_multilabel(name)
    instance = (load_network if name in ("email", "caltech", "simmons") else load_task)(name)
    graph = replace(instance.graph, features=None, arcs=None, _memo={})
    return graph, instance.classes[:, None] == np.arange(instance.classes.max() + 1)


def spectral_vectors(graph):
    scale = sparse.diags_array((graph.degrees + graph.degrees.mean()) ** -0.5)
    vectors, values, _ = randomized_svd(scale @ graph.adjacency @ scale, 128, random_state=0)
    return vectors * values


def pagerank_over_degree(graph, sources):
    scores = sources = sources / graph.safe_degrees
    for _ in range(40):
        scores = sources + 0.85 * (graph.adjacency @ scores) / graph.safe_degrees
    return scores


def draws(groups):
    """The smallest classes that leave as many to find as are given."""
    sizes = groups.sum(axis=0)
    for group in [k for k in np.argsort(sizes, kind="stable") if sizes[k] >= 2 * MEMBERS][:CLASSES]:
        for seed in range(DRAWS):
            generator = np.random.default_rng([group, seed])
            members = generator.choice(np.flatnonzero(groups[:, group]), MEMBERS, replace=False)
            yield groups[:, group], np.sort(members)


def main(arguments):
    rows, leads = [], []
    for name in NETWORKS:
        graph, groups = load_groups(name)
        vectors, found = spectral_vectors(graph), []
        views = [normalize(vectors[:, :count]) for count in (16, 48, 128)]
        for truth, members in draws(groups):
            sources = np.isin(np.arange(graph.node_count), members) * 1.0
            scores = [rank_nodes(graph, members).scores, pagerank_over_degree(graph, sources)]
            scores += [Ridge().fit(view, sources).predict(view) for view in views]
            found.append(
                [
                    100 * average_precision_score(truth[sources == 0], s[sources == 0])
                    for s in scores
                ]
            )
        ours, pagerank, *spectral = np.mean(found, axis=0)
        leads.append(ours - max(pagerank, *spectral))
        cells = {
            "rank": ours,
            "PageRank over degree": pagerank,
            "best spectral": max(spectral),
            "lead": leads[-1],
        }
        rows.append({"": name} | {key: f"{value:.1f}" for key, value in cells.items()})
    show(rows)
    print(f"Average precision: mean lead {np.mean(leads):+.1f}, worst {min(leads):+.1f}")
