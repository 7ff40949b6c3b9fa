"""Run the classifiers of scikit-learn and scikit-network as methods.

`methods.load` imports this module by name, so that a study's built-in methods do not depend on it.
"""

import inspect
import keyword
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterator
from copy import deepcopy
from inspect import Parameter
from typing import Any

import numpy as np
from scipy import sparse

from wilnet.errors import WilnetError
from wilnet.graph import Array, Graph
from wilnet.known import Known
from wilnet.methods import Fit
from wilnet.representations.settings import MAX_DENSE_VALUES
from wilnet.representations.spectral import multiscale_embeddings
from wilnet.solvers.probabilities import softmax

_LONGEST_NAME = 60
_TIE_BREAK = 1e-9


class Adapter(ABC):
    """A classifier's class or instance as `method(graph, known, **params)`.

    Its signature lists the classifier's parameters, so they are checked like those of any method.
    It changes neither the instance nor the graph.
    """

    reads_features: bool

    def __init__(self, classifier: Any) -> None:
        self.classifier = classifier
        if inspect.isclass(classifier):
            self.__name__ = classifier.__name__
            own = list(inspect.signature(classifier).parameters.values())
        else:
            shown = " ".join(repr(classifier).split())
            self.__name__ = shown if len(shown) <= _LONGEST_NAME else type(classifier).__name__
            names = filter(_is_keyword_argument, self._settable())
            own = [Parameter(name, Parameter.KEYWORD_ONLY, default=None) for name in names]
        self._has_own_seed = any(each.name == "seed" for each in own)
        self.__signature__ = _signature(own)

    def __call__(self, graph: Graph, known: Known, /, *, seed: int = 0, **params: Any) -> Fit:
        try:
            given = params | {"seed": seed} if self._has_own_seed else params
            scores = self._scores(self._model(given, seed), graph, known)
        except Exception as error:
            raise WilnetError(
                f"{self.__name__} failed on {self._input(graph)}, with {len(known):,} known "
                f"labels. {type(error).__name__}: {str(error).strip()}"
            ) from error
        return Fit(scores, params, uses_features=self.reads_features)

    @abstractmethod
    def _settable(self) -> list[str]:
        """Return the names of an instance's parameters."""

    @abstractmethod
    def _model(self, params: dict[str, Any], seed: int) -> Any:
        """Return a new model with these parameters."""

    @abstractmethod
    def _scores(self, model: Any, graph: Graph, known: Known) -> Array:
        """Fit the model, and return its scores as nodes x classes."""

    @abstractmethod
    def _input(self, graph: Graph) -> str:
        """Say what the model is fitted on."""


class ScikitLearn(Adapter):
    """Fit on the node features, or without any, on the middle spectral embedding."""

    reads_features = True

    def _settable(self) -> list[str]:
        # A pipeline's steps are left out, since one may be named like an option, as `features` is.
        own = self.classifier.get_params(deep=False)
        return [name for name in self.classifier.get_params() if name in own or "__" in name]

    def _model(self, params: dict[str, Any], seed: int) -> Any:
        from sklearn.base import clone

        if inspect.isclass(self.classifier):
            model = clone(self.classifier(**params))
        else:
            model = clone(self.classifier).set_params(**clone(params, safe=False))
        unseeded = [
            name
            for name, value in model.get_params().items()
            if name.rpartition("__")[2] == "random_state" and value is None and name not in params
        ]
        return model.set_params(**dict.fromkeys(unseeded, seed % 2**32))

    def _scores(self, model: Any, graph: Graph, known: Known) -> Array:
        from sklearn.utils import get_tags

        inputs: Any = multiscale_embeddings(graph)[1] if graph.features is None else graph.features
        takes_sparse = get_tags(model).input_tags.sparse

        def rows(nodes: Array) -> Any:
            part = inputs[nodes]  # a copy, which the model may write to
            if not sparse.issparse(part):
                return part
            return _csr_matrix(part) if takes_sparse else part.toarray()

        if _is_semi_supervised(model):
            model.fit(rows(np.arange(graph.node_count)), _label_vector(known))
        else:
            model.fit(rows(known.nodes), known.classes.copy())
        scores = np.zeros((graph.node_count, known.class_count))
        present = np.unique(known.classes)
        for nodes in _batches(*inputs.shape):
            scores[np.ix_(nodes, present)] = _probabilities(model, rows(nodes), present)
        return scores

    def _input(self, graph: Graph) -> str:
        return "the spectral embedding" if graph.features is None else "the node features"


class ScikitNetwork(Adapter):
    """Fit on the undirected adjacency matrix."""

    reads_features = False

    def _settable(self) -> list[str]:
        return list(self.classifier.get_params())

    def _model(self, params: dict[str, Any], seed: int) -> Any:
        if not inspect.isclass(self.classifier):
            return deepcopy(self.classifier).set_params(deepcopy(params))
        if "random_state" in self.__signature__.parameters:
            params = {"random_state": seed % 2**32} | params
        return self.classifier(**deepcopy(params))

    def _scores(self, model: Any, graph: Graph, known: Known) -> Array:
        model.fit(_csr_matrix(graph.adjacency.copy()), _label_vector(known))
        found = model.predict_proba()
        scores = np.pad(found.astype(np.float64), ((0, 0), (0, known.class_count - found.shape[1])))
        # Votes often tie, and then the model's own label decides.
        return scores + _TIE_BREAK * (model.predict()[:, None] == np.arange(known.class_count))

    def _input(self, graph: Graph) -> str:
        return "the adjacency matrix"


def adapted(found: Any) -> Adapter | None:
    """Return a method for a classifier's class or instance, and None for anything else."""
    kind = found if inspect.isclass(found) else type(found)
    # It is optional, and already imported if this is one of its classifiers.
    network = sys.modules.get("sknetwork.classification")
    if network and issubclass(kind, network.BaseClassifier):
        return ScikitNetwork(found)
    return ScikitLearn(found) if _is_classifier(found) else None


def _is_classifier(found: Any) -> bool:
    from sklearn.base import ClassifierMixin, is_classifier

    if not hasattr(found, "get_params"):
        return False
    if inspect.isclass(found) and issubclass(found, ClassifierMixin):
        return True
    try:
        return bool(is_classifier(found() if inspect.isclass(found) else found))
    except (AttributeError, TypeError):  # it has no tags, or cannot be made without arguments
        return False


def _is_keyword_argument(name: str) -> bool:
    return name.isidentifier() and not keyword.iskeyword(name)


def _signature(own: list[Parameter]) -> inspect.Signature:
    """Return the signature of a method that has these parameters and a seed."""
    first = [Parameter(name, Parameter.POSITIONAL_ONLY) for name in ("graph", "known")]
    named = [
        each.replace(kind=Parameter.KEYWORD_ONLY)
        for each in own
        if each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)
        and each.name not in ("graph", "known", "seed")
    ]
    seed = Parameter("seed", Parameter.KEYWORD_ONLY, default=0)
    rest = [each for each in own if each.kind is each.VAR_KEYWORD]
    return inspect.Signature([*first, *named, seed, *rest])


def _is_semi_supervised(model: Any) -> bool:
    """Whether the model, or a pipeline's last step, learns from unlabelled rows too."""
    if steps := getattr(model, "steps", None):
        return _is_semi_supervised(steps[-1][1])
    return any(each.__module__.startswith("sklearn.semi_supervised") for each in type(model).mro())


def _label_vector(known: Known) -> Array:
    labels = np.full(known.node_count, -1)
    labels[known.nodes] = known.classes
    return labels


def _csr_matrix(matrix: Any) -> sparse.csr_matrix:
    """Return the type that both libraries take, with 32-bit indices where those suffice."""
    return sparse.csr_matrix((matrix.data, matrix.indices, matrix.indptr), matrix.shape)


def _batches(row_count: int, column_count: int) -> Iterator[Array]:
    """Yield so many rows at a time as fit in memory once they are dense."""
    size = max(MAX_DENSE_VALUES // max(column_count, 1), 1)
    for start in range(0, row_count, size):
        yield np.arange(start, min(start + size, row_count))


def _probabilities(model: Any, rows: Any, classes: Array) -> Array:
    """Return the model's probabilities, or the softmax of its margins, or else its labels."""
    if hasattr(model, "predict_proba"):
        return np.asarray(model.predict_proba(rows))
    chosen = np.reshape(model.predict(rows.copy()), (-1, 1)) == classes
    if not hasattr(model, "decision_function"):
        return chosen
    margins = np.asarray(model.decision_function(rows), dtype=np.float64)
    if margins.ndim == 1:
        margins = np.column_stack([np.zeros_like(margins), margins])
    if margins.shape != chosen.shape:  # one for each pair of classes
        return chosen
    agrees = margins.argmax(axis=1) == chosen.argmax(axis=1)
    return np.where(agrees[:, None], softmax(margins), chosen)
