import numpy as np
from scipy import sparse

from wilnet.data.targets import Members
from wilnet.graph import from_edges
from wilnet.known import Known
from wilnet.options import InputOptions
from wilnet.readers import read_dataset
from wilnet.study.perturbations import PERTURBATIONS
from wilnet.study.store import Instance


def random_problem(seed, nodes=40, classes=3, weighted=True):
    """A connected graph with a few labels of every class."""
    generator = np.random.default_rng(seed)
    sources = np.concatenate([np.arange(1, nodes), generator.integers(nodes, size=nodes)])
    targets = np.concatenate(
        [generator.integers(np.arange(1, nodes)), generator.integers(nodes, size=nodes)]
    )
    weights = generator.uniform(0.5, 3, sources.size) if weighted else None
    labelled = np.sort(generator.choice(nodes, 4 * classes, replace=False))
    known = Known(
        nodes, classes, labelled, generator.permutation(np.arange(labelled.size) % classes)
    )
    return from_edges(nodes, sources, targets, weights)[0], known


def first_labels(sample, count):
    return Known(
        sample.graph.node_count,
        sample.truth.class_shares.size,
        np.arange(count),
        sample.shown[:count],
    )


def read(graph, labels=None, **options):
    return read_dataset(graph, labels, InputOptions(**options), need_labels=False)


def read_lists(graph, members, **options):
    """Return the dataset and its lists of members."""
    dataset = read_dataset(graph, members, InputOptions(**options), Members)
    return dataset, dataset.target.lists


def edges_of(network):
    upper = sparse.triu(network.graph.adjacency, format="coo")
    return {
        tuple(sorted((str(network.nodes[row]), str(network.nodes[column])))): weight
        for row, column, weight in zip(upper.row, upper.col, upper.data, strict=True)
    }


def labels_of(network):
    known = network.target.known
    return dict(zip(network.nodes[known.nodes], network.class_names[known.classes], strict=True))


def perturbed(graph, generator, **perturbations):
    """The graph after some of the study's perturbations."""
    instance = Instance(graph, np.zeros(graph.node_count, dtype=int), {"class_names": ["a"]})
    for name, value in perturbations.items():
        instance = PERTURBATIONS[name](instance, value, generator)
    return instance.graph
