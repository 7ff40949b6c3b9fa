"""The options as typed keywords, which editors complete and `help` explains.

What each option means is written once, in `wilnet.options`. A test holds the two together.
"""

import inspect
import textwrap
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import fields
from functools import wraps
from typing import Any, Literal, TypedDict, TypeVar, cast

from wilnet.errors import WilnetError, suggest
from wilnet.options import InputOptions
from wilnet.spelling import in_python, python_spelling
from wilnet.system.files import PathLike

Function = TypeVar("Function", bound=Callable[..., Any])
Column = str | int  # a name, or a number from 1


class Options(TypedDict, total=False):
    """The options of every task."""

    features: Any
    directed: bool
    signed: bool
    two_mode: bool
    edge_type_column: Column | None
    edge_features: bool | Column | Sequence[Column] | None
    time_column: Column | None
    only: Any
    text_model: bool | PathLike | None
    id_type: type[int] | type[str] | None
    id_column: Column | None
    label_column: Column | Sequence[Column] | None
    unknown: Sequence[object]
    label_header: bool | None
    label_part: Column | None
    one_list: bool | None
    source_column: Column | None
    target_column: Column | None
    weight_column: Column | None
    unweighted: bool
    missing_ids: Sequence[object] | None
    header: bool | None
    delimiter: str | None
    decimal: Literal[".", ","] | None
    encoding: str | None
    format: str | None
    part: Column | None
    comments: bool | None
    feature_columns: Sequence[Column]
    drop_features: Sequence[Column]
    feature_types: Mapping[Column, str]
    feature_missing: Sequence[object]
    feature_id_column: Column | None
    feature_part: Column | None
    date_order: Literal["dmy", "mdy"] | None
    progress: bool | None


class EstimateOptions(Options, total=False):
    value_column: Column | None


class SuggestOptions(EstimateOptions, total=False):
    multilabel: bool
    label_separator: str | None


class PredictOptions(Options, total=False):
    """With the parameters that users set most often. `help(wilnet.methods.wil)` has all of one."""

    objective: Literal["accuracy", "balanced"]
    coverage: float | None
    multilabel: bool
    label_separator: str | None
    alpha: float | Literal["cv"]
    rho: float | None
    sweeps: int | None
    max_iterations: int


_MEANINGS = {
    option.name: (option.metadata["help"], option.default) for option in fields(InputOptions)
}
_MEANINGS |= {
    "features": (
        "node features: a table or dict by node id, a matrix with a row for each node, a path, "
        "True for all that the graph or the label table offers, or a list of these",
        None,
    ),
    "edge_features": (
        "columns or attributes of the edges, such as amounts and dates, to aggregate for each "
        "node; True for all of them",
        None,
    ),
    "feature_types": ("the types of columns, such as {'zip': 'category'}", ()),
    "progress": (
        "whether work that lasts over two seconds shows a bar, here and in the result's methods; "
        "by default it does on a terminal and in a notebook",
        None,
    ),
    "value_column": ("column or node attribute that holds the numbers", None),
    "objective": ("with 'balanced', each class counts alike in the decision", "accuracy"),
    "coverage": ("adds sets of classes that hold the true one this often, such as 0.9", None),
    "alpha": ("how far labels spread, for the methods wil and lgc", None),
    "rho": ("the share of the random walk in wil; by default it is chosen on the labels", None),
    "sweeps": ("a fixed number of sweeps for one of the paper's baselines", None),
    "max_iterations": ("the most iterations that a method's solver may take", None),
}


def public(options: type) -> Callable[[Function], Function]:
    """Show a function's `options` in its signature and docstring, and name them in its messages."""

    def decorate(function: Function) -> Function:
        @wraps(function)
        def call(*arguments: Any, **keywords: Any) -> Any:
            with python_spelling():
                return function(*arguments, **keywords)

        signature = inspect.signature(function)
        *own, rest = signature.parameters.values()
        keywords = [
            inspect.Parameter(name, rest.KEYWORD_ONLY, default=_MEANINGS[name][1], annotation=kind)
            for name, kind in options.__annotations__.items()
        ]
        parameters = [*own, *keywords, rest.replace(annotation=Any)]
        vars(call)["__signature__"] = signature.replace(parameters=parameters)
        section = "\n".join(["Other Parameters", "-" * 16, *map(_documented, keywords)])
        text = inspect.cleandoc(function.__doc__ or "")
        call.__doc__ = text.replace("\nExamples\n", f"\n{section}\n\nExamples\n")
        return cast(Function, call)

    return decorate


def _documented(keyword: inspect.Parameter) -> str:
    kind = inspect.formatannotation(keyword.annotation).replace("collections.abc.", "")
    meaning = in_python(_MEANINGS[keyword.name][0]).replace(
        "repeatable", "a list of them is taken too"
    )
    lines = textwrap.wrap(f"{meaning[0].upper()}{meaning[1:]}.", 92)
    return "\n    ".join([f"{keyword.name} : {kind}, optional", *lines])


def refuse_unknown(
    names: Collection[str], function: Callable[..., Any], caller: Any, more: Collection[str] = ()
) -> None:
    """Raise an error for the first of these keywords, which the function does not take."""
    for name in names:
        hint = suggest(name, [*inspect.signature(function).parameters, *more])
        takes = f" The method takes {', '.join(more)}." if more and not hint else ""
        see = f"See help(wilnet.{function.__name__})."
        raise WilnetError(f"{caller.__name__} has no option {name!r}.{hint}{takes} {see}")
