"""The field's neural baselines, on PyTorch Geometric, which `pip install '.[gcn]'` adds.

All five share one recipe, after Luo, Shi and Wu (2024): a layer may be followed by a linear
residual connection and by layer normalisation, and then by ReLU and dropout. They train with Adam
on the whole graph, and return the epoch that did best on the validation nodes.
"""

import inspect
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import torch
from scipy import sparse
from sklearn.preprocessing import StandardScaler, normalize
from torch.nn import functional
from torch_geometric import nn

from wilnet.errors import WilnetError
from wilnet.graph import Graph
from wilnet.known import Known
from wilnet.methods import Fit, Method
from wilnet.solvers.linear import scaled

_HEADS = 8  # of attention, as in the first GAT
_TELEPORT, _STEPS = 0.1, 10  # as in the first APPNP
_EPOCHS_WITHOUT_VALIDATION = 200
_MOST_DENSITY = 0.1  # up to this, sparse features are quicker


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """The parameters of a neural baseline. Its defaults were chosen on validation nodes."""

    width: int = 128  # but half as much for gat, which is by far the slowest
    layers: int = 2
    dropout: float = 0.7
    residual: bool = False  # but true for gcn and gat, which else cannot tell a node from others
    normalise: bool = False
    learning_rate: float = 0.01
    weight_decay: float = 5e-4
    epochs: int = 500
    patience: int = 50


def _takes_recipe(method: Method) -> Method:
    """Spell out a method's `**params` as the recipe's, so that any other is refused by name."""
    signature = inspect.signature(method)
    named = list(signature.parameters.values())[:-1]
    parameters = [*named, *inspect.signature(Recipe).parameters.values()]
    method.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    return method


@_takes_recipe
def mlp(
    graph: Graph, known: Known, *, validation: Known | None = None, seed: int = 0, **params: Any
) -> Fit:
    """A multilayer perceptron on the features, which ignores the edges."""
    return _fit(graph, known, validation, seed, Recipe(**params), _Linear, None)


@_takes_recipe
def gcn(
    graph: Graph, known: Known, *, validation: Known | None = None, seed: int = 0, **params: Any
) -> Fit:
    """A graph convolutional network.

    References
    ----------
    Kipf and Welling (2017). Semi-supervised classification with graph convolutional networks.
    """

    def layer(inputs: int, outputs: int) -> Any:
        return nn.GCNConv(inputs, outputs, normalize=False)

    recipe = replace(Recipe(residual=True), **params)
    return _fit(graph, known, validation, seed, recipe, layer, _normalised(graph))


@_takes_recipe
def sage(
    graph: Graph, known: Known, *, validation: Known | None = None, seed: int = 0, **params: Any
) -> Fit:
    """GraphSAGE, with the mean of all neighbours.

    References
    ----------
    Hamilton, Ying and Leskovec (2017). Inductive representation learning on large graphs.
    """
    means = _sparse_tensor(sparse.diags_array(1 / graph.safe_degrees) @ graph.adjacency)
    return _fit(graph, known, validation, seed, Recipe(**params), _Sage, means)


@_takes_recipe
def gat(
    graph: Graph, known: Known, *, validation: Known | None = None, seed: int = 0, **params: Any
) -> Fit:
    """A graph attention network with eight heads. It ignores the edges' weights.

    References
    ----------
    Veličković et al. (2018). Graph attention networks.
    """
    recipe = replace(Recipe(residual=True, width=64), **params)
    if recipe.width % _HEADS:
        raise WilnetError(f"gat shares its width among {_HEADS} heads. Give a multiple of that.")

    def layer(inputs: int, outputs: int) -> Any:
        heads = _HEADS if outputs == recipe.width else 1
        return nn.GATConv(inputs, outputs // heads, heads, add_self_loops=False)

    ends = np.array(_with_loops(graph).tocoo().coords, dtype=np.int64)
    return _fit(graph, known, validation, seed, recipe, layer, torch.from_numpy(ends))


@_takes_recipe
def appnp(
    graph: Graph, known: Known, *, validation: Known | None = None, seed: int = 0, **params: Any
) -> Fit:
    """A perceptron whose logits are spread by personalised PageRank.

    References
    ----------
    Gasteiger, Bojchevski and Günnemann (2019). Predict then propagate: graph neural networks meet
    personalized PageRank.
    """
    spread = nn.APPNP(_STEPS, _TELEPORT, normalize=False)
    return _fit(
        graph, known, validation, seed, Recipe(**params), _Linear, _normalised(graph), spread
    )


class _Linear(torch.nn.Module):  # type: ignore[misc]
    """A linear layer that is called as a graph's layer is."""

    def __init__(self, inputs: int, outputs: int) -> None:
        super().__init__()
        self.linear = torch.nn.Linear(inputs, outputs)

    def forward(self, rows: Any, edges: Any) -> Any:
        return self.linear(rows)


class _Sage(torch.nn.Module):  # type: ignore[misc]
    """The layer of `SAGEConv`. It projects before it averages, which is far quicker."""

    def __init__(self, inputs: int, outputs: int) -> None:
        super().__init__()
        self.own = torch.nn.Linear(inputs, outputs)
        self.neighbours = nn.GCNConv(inputs, outputs, normalize=False, bias=False)

    def forward(self, rows: Any, means: Any) -> Any:
        return self.own(rows) + self.neighbours(rows, means)


class _Network(torch.nn.Module):  # type: ignore[misc]
    def __init__(self, sizes: list[int], recipe: Recipe, layer: Any, last_step: Any) -> None:
        super().__init__()
        shapes = list(pairwise(sizes))
        self.layers = torch.nn.ModuleList(layer(*shape) for shape in shapes)
        self.residuals = torch.nn.ModuleList(
            torch.nn.Linear(*shape) for shape in shapes if recipe.residual
        )
        self.norms = torch.nn.ModuleList(
            torch.nn.LayerNorm(size) if recipe.normalise else torch.nn.Identity()
            for size in sizes[1:-1]
        )
        self.dropout, self.last_step = recipe.dropout, last_step

    def forward(self, features: Any, edges: Any) -> Any:
        rows = self._dropped(features) if features.layout == torch.sparse_csr else features
        for number, layer in enumerate(self.layers):
            if number:
                rows = self.norms[number - 1](rows).relu()
                rows = functional.dropout(rows, self.dropout, self.training)
            skipped = self.residuals[number](rows) if self.residuals else 0
            rows = layer(rows, edges) + skipped
        return rows if self.last_step is None else self.last_step(rows, edges)

    def _dropped(self, features: Any) -> Any:
        """Leave out some words of a bag of words. Other features are too few to lose."""
        values = functional.dropout(features.values(), self.dropout, self.training)
        indices = features.crow_indices(), features.col_indices()
        return torch.sparse_csr_tensor(*indices, values, features.shape)


def _fit(
    graph: Graph,
    known: Known,
    validation: Known | None,
    seed: int,
    recipe: Recipe,
    layer: Callable[[int, int], Any],
    edges: Any,
    last_step: Any = None,
) -> Fit:
    device = torch.device("cuda" if torch.cuda.is_available() else "cpu")
    with torch.random.fork_rng(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sparse", UserWarning)  # that those tensors are in beta
        torch.manual_seed(seed)
        features = _features(graph).to(device)
        sizes = [features.shape[1], *[recipe.width] * (recipe.layers - 1), known.class_count]
        network = _Network(sizes, recipe, layer, last_step).to(device)
        inputs = features, None if edges is None else edges.to(device)
        logits, epoch = _train(network, inputs, known, validation, recipe)
    probabilities = logits.double().softmax(dim=1).cpu().numpy()
    return Fit(probabilities, {"epoch": epoch}, uses_features=True)


def _train(
    network: Any, inputs: tuple[Any, Any], known: Known, validation: Known | None, recipe: Recipe
) -> tuple[Any, int]:
    """Return the logits of the best epoch, and its number.

    The best has the most hits on the validation nodes, and of equals the least loss. Training stops
    when neither the hits nor the loss has improved for `patience` epochs.
    """
    optimiser = torch.optim.Adam(
        network.parameters(), lr=recipe.learning_rate, weight_decay=recipe.weight_decay
    )

    def step() -> None:
        optimiser.zero_grad()
        _judge(network.train()(*inputs), known)[1].backward()
        optimiser.step()

    def predict() -> Any:
        with torch.no_grad():
            return network.eval()(*inputs)

    if not validation:
        epochs = min(recipe.epochs, _EPOCHS_WITHOUT_VALIDATION)
        for _ in range(epochs):
            step()
        return predict(), epochs

    best, best_merit, least_loss, improved_at = (None, 0), (-1, 0.0), np.inf, 0
    for epoch in range(1, recipe.epochs + 1):
        step()
        logits = predict()
        hits, loss = (each.item() for each in _judge(logits, validation))
        if hits > best_merit[0] or loss < least_loss:
            improved_at, least_loss = epoch, min(loss, least_loss)
        if (hits, -loss) > best_merit:
            best, best_merit = (logits, epoch), (hits, -loss)
        if epoch - improved_at >= recipe.patience:
            break
    return best


def _judge(logits: Any, labels: Known) -> tuple[Any, Any]:
    """Return the number of hits on the labelled nodes, and the mean loss there."""
    rows = logits[torch.tensor(labels.nodes, device=logits.device)]
    classes = torch.tensor(labels.classes, device=logits.device)
    return (rows.argmax(dim=1) == classes).sum(), functional.cross_entropy(rows, classes)


def _features(graph: Graph) -> Any:
    """Return sparse features with rows of length 1, or dense ones with standardised columns.

    Without any, each node gets a feature of its own.
    """
    features: Any = sparse.eye_array(graph.node_count) if graph.features is None else graph.features
    count = features.nnz if sparse.issparse(features) else np.count_nonzero(features)
    if count <= _MOST_DENSITY * features.shape[0] * features.shape[1]:
        return _sparse_tensor(normalize(sparse.csr_array(features, dtype=np.float64)))
    dense = features.toarray() if sparse.issparse(features) else features
    return torch.from_numpy(StandardScaler().fit_transform(dense).astype(np.float32))


def _with_loops(graph: Graph) -> sparse.csr_array:
    return sparse.csr_array(graph.adjacency + sparse.eye_array(graph.node_count))


def _normalised(graph: Graph) -> Any:
    return _sparse_tensor(scaled(_with_loops(graph), (graph.degrees + 1) ** -0.5))


def _sparse_tensor(matrix: Any) -> Any:
    rows = sparse.csr_array(matrix, dtype=np.float32)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sparse", UserWarning)
        return torch.sparse_csr_tensor(rows.indptr, rows.indices, rows.data, rows.shape)
