"""Show the options as keywords in a function's signature and docstring, and refuse any other."""

import inspect
import textwrap
from collections.abc import Callable, Collection
from typing import Any, Literal, NamedTuple, TypeVar

from wilnet.errors import WilnetError
from wilnet.notices import Notice
from wilnet.options import OPTIONS
from wilnet.wording import suggest

Function = TypeVar("Function", bound=Callable[..., Any])


class Keyword(NamedTuple):
    """What `help` shows of a keyword."""

    type: Any
    description: str
    default: Any = None


# Those that are no input options. The last four are the parameters that users set most often.
OTHER_KEYWORDS = {
    "progress": Keyword(
        bool | None,
        "Whether work that lasts over two seconds shows a bar, here and in the result's methods. "
        "By default it does on a terminal and in a notebook.",
    ),
    "value_column": Keyword(str | int | None, "Column or node attribute that holds the numbers."),
    "objective": Keyword(
        Literal["accuracy", "balanced"],
        "With 'balanced', each class counts alike in the decision.",
        "accuracy",
    ),
    "coverage": Keyword(
        float | None, "Adds sets of classes that hold the true one this often, such as 0.9."
    ),
    "alpha": Keyword(float | Literal["cv"], "How far labels spread, for the methods wil and lgc."),
    "rho": Keyword(
        float | None, "The share of the random walk in wil. By default it is chosen on the labels."
    ),
    "sweeps": Keyword(int | None, "A fixed number of sweeps for one of the paper's baselines."),
    "max_iterations": Keyword(int, "The most iterations that a method's solver may take."),
}


def with_keywords(*others: str) -> Callable[[Function], Function]:
    """Document the input options of the task of a function's name, and these `OTHER_KEYWORDS`."""

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        *own, rest = signature.parameters.values()
        task = function.__name__
        keywords = {
            name: Keyword(option.type, option.description(task), option.default)
            for name, option in OPTIONS.items()
            if task not in option.not_for
        }
        keywords |= {name: OTHER_KEYWORDS[name] for name in ("progress", *others)}
        added = [
            inspect.Parameter(name, rest.KEYWORD_ONLY, default=each.default, annotation=each.type)
            for name, each in keywords.items()
        ]
        parameters = [*own, *added, rest]
        vars(function)["__signature__"] = signature.replace(parameters=parameters)
        section = "\n".join(
            ["Other Parameters", "-" * 16, *map(_documented, keywords, keywords.values())]
        )
        text = inspect.cleandoc(function.__doc__ or "")
        vars(function)["added_keywords"] = list(keywords)  # the manual lists these apart
        function.__doc__ = text.replace("\nExamples\n", f"\n{section}\n\nExamples\n")
        return function

    return decorate


def _documented(name: str, keyword: Keyword) -> str:
    kind = inspect.formatannotation(keyword.type).replace("collections.abc.", "")
    return "\n    ".join([f"{name} : {kind}, optional", *textwrap.wrap(keyword.description, 92)])


def refuse_unknown(
    names: Collection[str], function: Callable[..., Any], caller: Any, more: Collection[str] = ()
) -> None:
    """Raise an error for the first of these keywords, which the function does not take."""
    for name in names:
        hint = suggest(name, [*inspect.signature(function).parameters, *more])
        takes = f" The method takes {', '.join(more)}." if more and not hint else ""
        raise WilnetError(
            Notice(
                "options.unknown",
                caller=caller.__name__,
                name=name,
                hint=hint,
                takes=takes,
                function=function.__name__,
            )
        )
