"""scikit-network's diffusion, which `pip install '.[peers]'` adds."""

import numpy as np
from scipy import sparse
from sknetwork.classification import DiffusionClassifier

from wilnet.graph import Array, Graph
from wilnet.known import Known


def diffusion(graph: Graph, known: Known) -> Array:
    """Its labels, with its defaults."""
    labels = np.full(graph.node_count, -1)
    labels[known.nodes] = known.classes
    predicted = DiffusionClassifier().fit_predict(sparse.csr_matrix(graph.adjacency), labels)
    return np.asarray(predicted[:, None] == np.arange(known.class_count))
