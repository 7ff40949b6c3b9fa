"""A graph convolutional network in PyTorch Geometric, which `pip install '.[gcn]'` adds."""

import warnings
from typing import Any

import numpy as np
import torch
from scipy import sparse
from sklearn.preprocessing import normalize
from torch.nn import functional
from torch_geometric.nn import GCNConv

from wilnet.graph import Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.solvers.linear import scaled


def gcn(graph: Graph, known: Known, *, width: int = 64, epochs: int = 200, seed: int = 0) -> Fit:
    """The recipe of Kipf and Welling (2017), but wider, and without labels to stop early by.

    Rows of features add up to 1, both layers' inputs have dropout, and the first layer's weights
    decay.
    """
    torch.manual_seed(seed)
    looped = (graph.adjacency + sparse.eye_array(graph.node_count)).tocsr()
    edges = _tensor(scaled(looped, (graph.degrees + 1) ** -0.5))
    features = sparse.csr_array(normalize(graph.features, "l1"), dtype=np.float32)
    first = GCNConv(features.shape[1], width, normalize=False)
    second = GCNConv(width, known.class_count, normalize=False)
    groups = [{"params": first.parameters(), "weight_decay": 5e-4}, {"params": second.parameters()}]
    optimiser = torch.optim.Adam(groups, lr=0.01)

    def logits(training: bool) -> Any:
        kept = features.copy()
        kept.data = functional.dropout(torch.tensor(features.data), 0.5, training).numpy()
        kept.eliminate_zeros()
        hidden = functional.dropout(first(_tensor(kept), edges).relu(), 0.5, training)
        return second(hidden, edges)

    for _ in range(epochs):
        optimiser.zero_grad()
        functional.cross_entropy(logits(True)[known.nodes], torch.tensor(known.classes)).backward()
        optimiser.step()
    return Fit(logits(False).softmax(dim=1).detach().numpy(), uses_features=True)


def _tensor(matrix: Any) -> Any:
    """Sparse where that is faster."""
    rows = sparse.csr_array(matrix, dtype=np.float32)
    if rows.nnz > 0.05 * rows.shape[0] * rows.shape[1] and rows.shape[0] != rows.shape[1]:
        return torch.tensor(rows.toarray())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # that sparse tensors are in beta
        return torch.sparse_csr_tensor(rows.indptr, rows.indices, rows.data, rows.shape)
