"""One file per method, found by its name: `methods/wil.py` defines `wil`.

Every method, built in or a user's, has the signature

    def method(graph: Graph, known: Known, **params) -> Fit | Array

and returns a nodes x classes array of scores. One with a `seed` parameter is given a seed,
and one with a `validation` parameter the labels of the validation nodes, if the split has any.
Features, direction and kinds of edge, if asked for, are `graph.features`, `graph.arcs` and
`graph.kinds`. A method that is not among KIND_METHODS finds negative edges only in the last.

`load` also makes a method of a classifier from scikit-learn or scikit-network.
"""

import importlib
import inspect
import pkgutil
import sys
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from wilnet.errors import WilnetError, suggest

if TYPE_CHECKING:
    from wilnet.graph import Array

DEFAULT_METHOD = "auto"
ORACLE = "oracle"
SHARES = "class shares"
FEATURE_METHODS = ("auto", "ridge", "trees")
DIRECTION_METHODS = (*FEATURE_METHODS, "link", "roles")
KIND_METHODS = (*DIRECTION_METHODS, "bp")  # a sign is a kind too
# These need PyTorch, so they run only where they are asked for by name.
NEURAL_METHODS = ("mlp", "gcn", "sage", "gat", "appnp")
NEEDS_PYTORCH = "It needs PyTorch Geometric. Install wilnet with its extra: pip install '.[gcn]'"
# The method that runs another program, and the form of a blank in that program's command.
COMMAND, PLACEHOLDER = "wilnet.peers.command:command", r"(?<!\$)\{([A-Za-z_]\w*)\}"
EXPLAINED_METHODS = (*KIND_METHODS, "spectral")
WEIGHT_UNIT_METHODS = ("parw", "camlp", "mad")  # their parameters are in the unit of the weights

Method = Callable[..., Any]
# Imported by name: a statement would tie every job of a study to it. See `source_modules`.
_ADAPTERS = f"{__name__}._adapters"


class Classifier(Protocol):
    """A classifier of scikit-learn or scikit-network, as a class or an instance."""

    @property
    def fit(self) -> Callable[..., Any]: ...


MethodLike = str | Method | Classifier


@dataclass(frozen=True, eq=False)
class HeldOut:
    """Labelled nodes, and for each the probabilities that were found without its label."""

    nodes: "Array"
    probabilities: "Array"


@dataclass(frozen=True, eq=False)
class HeldOutValues:
    """Known nodes, and for each the number that was estimated without its value."""

    nodes: "Array"
    estimates: "Array"
    _: KW_ONLY
    spread: "Array"  # the ensemble spread, on the transformed scale
    without_network: "Array"  # the estimate from the node's own features alone


@dataclass(frozen=True, eq=False)
class Evidence:
    """The terms that a method adds up, by what they rest on. Each is nodes x classes.

    The first is the same for every node. `of_features` names the terms that read node features,
    and `of_roles` those that read structural features.
    """

    terms: "dict[str, Array]"
    of_features: frozenset[str] = frozenset()
    of_roles: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Fit:
    """Scores (nodes x classes, larger is likelier) and the parameters used or chosen.

    With `uses_features`, the scores also count for nodes that have no path to a label. A user's
    own method is always taken to use the features that it is given.
    """

    scores: "Array"
    params: dict[str, Any] = field(default_factory=dict)
    uses_features: bool = False
    # From a method that holds out labels anyway: those it has, or with True, all known nodes.
    held_out: Callable[[bool], HeldOut] | None = None
    evidence: Callable[[], Evidence] | None = None  # from a built-in method that adds up logits
    # What each class's score was multiplied by, because the labels were chosen per class.
    ratios: "Array | None" = None


def builtin_names() -> list[str]:
    """The methods that work on any network, which the oracle does not."""
    return [name for name in _modules() if name != ORACLE]


@cache
def _modules() -> tuple[str, ...]:
    return tuple(each.name for each in pkgutil.iter_modules(__path__) if each.name[0] != "_")


def locate(name: str) -> tuple[str, str]:
    """The module and the function that a method name stands for."""
    if ":" in name:
        module, _, function = name.partition(":")
        return module, function
    if name in NEURAL_METHODS:
        return "wilnet.peers.neural", name
    if name not in (*builtin_names(), ORACLE):
        names = [*builtin_names(), *NEURAL_METHODS]
        raise WilnetError(
            f"There is no method {name!r}.{suggest(name, names)} Choose one of "
            f"{', '.join(names)}, or name your own as module:function."
        )
    return f"{__name__}.{name}", name


def source_modules(name: str) -> tuple[str, ...]:
    """The modules that `load` may import for a name. Any outside wilnet may hold a classifier."""
    module = locate(name)[0]
    return (module,) if module.startswith("wilnet.") else (module, _ADAPTERS)


def load(method: MethodLike) -> Method:
    """Return the function that a name or a classifier stands for, or the given function."""
    found: Any = import_function(method) if isinstance(method, str) else method
    if _takes_graph_and_labels(found):
        return found
    if hasattr(found, "fit") and (adapter := importlib.import_module(_ADAPTERS).adapted(found)):
        return adapter
    name = method if isinstance(method, str) else getattr(found, "__name__", repr(found)[:60])
    raise WilnetError(
        f"{name} is no method. A method is a function, method(graph, known), that returns an "
        "array of scores with a row for each node and a column for each class, or a classifier "
        "of scikit-learn or scikit-network. Call any other model from such a function, or choose "
        f"one of {', '.join(builtin_names())}."
    )


def _takes_graph_and_labels(found: Any) -> bool:
    if inspect.isclass(found) and not issubclass(found, Fit):
        return False
    try:
        inspect.signature(found).bind_partial("graph", "known")
    except (TypeError, ValueError):
        return False
    return True


def import_function(name: str) -> Callable[..., Any]:
    """Import a built-in method, or any `module:function`, which may be in the current folder."""
    module, function = locate(name)
    if name in NEURAL_METHODS and not has_pytorch():
        raise WilnetError(f"Cannot load {name!r}. {NEEDS_PYTORCH}")
    if ":" in name and str(Path.cwd()) not in sys.path:
        sys.path.append(str(Path.cwd()))
    try:
        found: Callable[..., Any] = getattr(importlib.import_module(module), function)
    except (ImportError, AttributeError, SyntaxError, ValueError, TypeError) as error:
        raise WilnetError(
            f"Cannot load {name!r}: {error}. Its module must be installed "
            "or in the current folder, and define that function or class."
        ) from error
    return found


@cache
def has_pytorch() -> bool:
    """Return whether the neural baselines can run, without importing their libraries."""
    return all(map(find_spec, ("torch", "torch_geometric")))


def takes_validation(method: Method) -> bool:
    """Return whether a method asks for the validation labels, by a parameter of that name."""
    return "validation" in parameter_names(method)


def is_builtin(method: Method) -> bool:
    return getattr(method, "__module__", "").startswith("wilnet.") and not is_adapted(method)


def is_adapted(method: Method) -> bool:
    """Whether `load` made the method from another library's classifier."""
    return getattr(method, "__module__", "") == _ADAPTERS


def uses_kinds(method: Method) -> bool:
    return getattr(method, "__module__", "") in (f"{__name__}.{name}" for name in KIND_METHODS)


def declares(method: Method, name: str, *, by_name: bool = False) -> bool:
    """Whether a user's own method takes a keyword, by that name or among `**params`."""
    parameters = list(inspect.signature(method).parameters.values())[2:]
    takes = any(
        each.name == name or (each.kind is each.VAR_KEYWORD and not by_name) for each in parameters
    )
    return takes and not is_builtin(method)


def parameter_names(method: Method) -> list[str]:
    """Return the names of the parameters after the graph and the labels."""
    return list(inspect.signature(method).parameters)[2:]


def arguments_for(method: Method, params: Mapping[str, Any], seed: int) -> dict[str, Any]:
    """Check the names of `params`, and add the seed if the method takes one."""
    signature = inspect.signature(method)
    parameters = list(signature.parameters.values())[2:]
    names = [parameter.name for parameter in parameters]
    name = getattr(method, "__name__", "The method")
    if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        for key in params:
            if key not in names:
                raise WilnetError(
                    f"{name} has no parameter {key!r}.{suggest(key, names)} "
                    f"It takes: {', '.join(names) or 'none'}."
                )
    arguments = {"seed": seed, **params} if "seed" in names else dict(params)
    try:
        signature.bind("graph", "known", **arguments)
    except TypeError as error:
        raise WilnetError(
            f"{name} cannot be called as method(graph, known): {error}. Give that parameter, or "
            "a default for it."
        ) from None
    return arguments
