"""The tasks as Python functions."""

from collections.abc import Sequence
from typing import Any, Literal, cast

from wilnet import methods as registry
from wilnet.api.keywords import refuse_unknown, with_keywords
from wilnet.data.targets import Classes, Numbers
from wilnet.errors import WilnetError, warn
from wilnet.methods import DEFAULT_METHOD, MethodLike
from wilnet.notices import Notice
from wilnet.options import FIRST_OPTION_NAMES, InputOptions, as_list, split_options
from wilnet.progress.display import PLANS, showing_progress
from wilnet.tasks.classes.result import Result
from wilnet.tasks.comparison.result import Comparison
from wilnet.tasks.ranking.result import Ranking
from wilnet.tasks.request import DEFAULT_COVERAGE, DEFAULT_FOLDS, Request
from wilnet.tasks.running import AnyResult, run_task
from wilnet.tasks.suggestion.fit import DEFAULT_COUNT, run_suggestion
from wilnet.tasks.suggestion.result import Suggestion
from wilnet.tasks.values.result import Estimation
from wilnet.wording import as_hint

_AIMS = ("objective", "coverage", "progress")
_USUAL_PARAMETERS = ("alpha", "rho", "sweeps", "max_iterations")


@with_keywords("objective", "coverage", *_USUAL_PARAMETERS)
def predict(
    graph: Any,
    labels: Any = None,
    method: MethodLike = DEFAULT_METHOD,
    *,
    seed: int = 0,
    **params: Any,
) -> Result:
    """Predict the class of every node from the classes of a few. No argument is changed.

    Parameters
    ----------
    graph : path, matrix, table or graph
        A file; a SciPy or NumPy matrix, whose nodes are 0..n-1; a pandas, Polars or Arrow table
        of edges; a graph of networkx, igraph or PyTorch Geometric; or an AnnData.
    labels : dict, Series, table, path or str, optional
        The known classes by node, or a list of such sources. A name that is no file's means that
        node attribute, or that column of an AnnData's `obs`. By default, the one attribute that
        looks like a class.
    method : str, callable or classifier, default "auto"
        One of `wilnet.methods.builtin_names()`, "module:name", a function, or a classifier's
        class or instance. One of scikit-learn is fitted on the features, or without any, on a
        spectral embedding; one of scikit-network, on the adjacency matrix.
    seed : int, default 0
        Decides which labels are held out together.
    **params
        The options below, and any parameter of the method. A method of your own that declares
        the name of an option receives it instead.

    Returns
    -------
    Result
        The classes and their probabilities, with the accuracy to expect and the reasons.

    Examples
    --------
    >>> import networkx
    >>> result = predict(networkx.karate_club_graph(), {0: "Mr. Hi", 33: "Officer"})
    >>> result.labels[[1, 32]].tolist()
    ['Mr. Hi', 'Officer']
    """
    request, options = prediction_request(method, seed, dict(params))
    return cast(Result, _run(request, graph, labels, options))


def _run(request: Request, graph: Any, known: Any, options: InputOptions) -> AnyResult:
    with showing_progress(request.progress, PLANS[request.task]):
        result = run_task(request, graph, known, options)
        if isinstance(result, Ranking):
            _warn_of_absent_members(result)
        if not isinstance(result, Comparison):
            result.warn_if_unreliable()
    return result


def _warn_of_absent_members(table: Ranking) -> None:
    lists = table.attrs["lists"].values()
    if absent := [node for facts in lists for node in facts["absent"]]:
        hints = {given: node for facts in lists for given, node in facts["hints"].items()}
        warn(Notice("members.absent", ids=absent, hint=as_hint(hints)))


def prediction_request(
    method: MethodLike, seed: int, keywords: dict[str, Any], caller: Any = predict
) -> tuple[Request, InputOptions]:
    """Sort the keywords of `predict` into the method's parameters, its aims and input options."""
    function = registry.load(method)
    later = [name for name in keywords if name not in FIRST_OPTION_NAMES]
    own = {name: keywords.pop(name) for name in later if registry.declares(function, name)}
    aims = {name: keywords.pop(name) for name in _AIMS if name in keywords}
    if own.get("progress") is False:  # whoever silences a method wants no bar around it
        aims["progress"] = False
    options, params = split_options(keywords)
    takes = registry.parameter_names(function)
    others = [name for name in params if name not in (*takes, *_USUAL_PARAMETERS)]
    refuse_unknown(others, predict, caller, [name for name in takes if name != "seed"])
    return Request(task="predict", method=method, params=params | own, seed=seed, **aims), options


@with_keywords("value_column")
def estimate(
    graph: Any,
    values: Any = None,
    *,
    coverage: float = DEFAULT_COVERAGE,
    seed: int = 0,
    **options: Any,
) -> Estimation:
    """Estimate a number for every node from the numbers of a few. No argument is changed.

    Parameters
    ----------
    graph : path, matrix, table or graph
        As for `predict`.
    values : dict, Series, table, path or str, optional
        The known numbers by node, at least ten. A name that is no file's means that node
        attribute. By default, the one attribute that holds numbers.
    coverage : float, default 0.9
        How often the intervals should hold the true value.
    seed : int, default 0
        Decides which values are held out together.

    Returns
    -------
    Estimation
        The estimates and their intervals, with the error to expect and the reasons.

    Examples
    --------
    >>> import networkx
    >>> found = estimate(networkx.path_graph(100), {node: 2 * node for node in range(0, 100, 5)})
    >>> round(found.values[52] / 10), found.status[50]
    (10, 'known')
    """
    request = Request(
        task="estimate", coverage=coverage, seed=seed, progress=options.get("progress")
    )
    return cast(Estimation, _run(request, graph, values, input_options(options, estimate)))


@with_keywords()
def rank(graph: Any, members: Any, *, seed: int = 0, **options: Any) -> Ranking:
    """Rank all other nodes from a few members of a class, when no non-member is known.

    Parameters
    ----------
    graph : path, matrix, table or graph
        As for `predict`.
    members : list, dict, table or path
        Node ids; a dict from the name of each list to its ids; a table of ids and list names; or
        a file of these, or a GMT file. With the option `only`, just those nodes are ranked.
    seed : int, default 0
        Decides which members are left out together.

    Returns
    -------
    Ranking
        A DataFrame by node, best first.

    Examples
    --------
    >>> import networkx
    >>> set(rank(networkx.barbell_graph(5, 2), [0, 1, 2]).index[:2])
    {3, 4}
    """
    request = Request(task="rank", seed=seed, progress=options.get("progress"))
    return cast(Ranking, _run(request, graph, members, input_options(options, rank)))


@with_keywords()
def compare(
    graph: Any,
    labels: Any = None,
    methods: MethodLike | Sequence[MethodLike] | None = None,
    *,
    folds: int = DEFAULT_FOLDS,
    seed: int = 0,
    objective: Literal["accuracy", "balanced"] = "accuracy",
    **options: Any,
) -> Comparison:
    """Cross-validate methods on the known labels, all on the same stratified folds.

    Parameters
    ----------
    graph : path, matrix, table or graph
        As for `predict`.
    labels : dict, Series, table, path or str, optional
        As for `predict`.
    methods : str or list, optional
        Names, functions or classifiers, as for `predict`. By default, all built-in methods.
    folds : int, default 5
        The number of folds.
    seed : int, default 0
        Decides which labels are held out together.
    objective : {"accuracy", "balanced"}, default "accuracy"
        With "balanced", each class counts alike in the decisions and in the ranking.

    Returns
    -------
    Comparison
        A DataFrame of methods, best first.

    Examples
    --------
    >>> import networkx
    >>> compare(networkx.karate_club_graph(), "club", "wil")["method"].tolist()
    ['wil', 'commonest class']
    """
    # An ensemble is one method, although it can be iterated over.
    listed: list[Any] = [methods] if hasattr(methods, "fit") else as_list(methods)
    request = Request(
        task="compare",
        methods=listed,
        folds=folds,
        seed=seed,
        objective=objective,
        progress=options.get("progress"),
    )
    return cast(Comparison, _run(request, graph, labels, input_options(options, compare)))


def input_options(keywords: Any, function: Any, caller: Any = None) -> InputOptions:
    """Return the input options among the keywords of `function`, and refuse any other."""
    given = {name: value for name, value in keywords.items() if name != "progress"}
    if function in (estimate, suggest) and (column := given.pop("value_column", None)) is not None:
        given["label_column"] = column
    options, unknown = split_options(given)
    refuse_unknown(unknown, function, caller or function)
    return options


@with_keywords("value_column")
def suggest(
    graph: Any,
    labels: Any = None,
    count: int = DEFAULT_COUNT,
    *,
    values: Any = None,
    random: int = 0,
    seed: int = 0,
    **options: Any,
) -> Suggestion:
    """Choose the nodes to label next, from no labels or some (active learning).

    Parameters
    ----------
    graph : path, matrix, table or graph
        As for `predict`. Give the features and other options that the prediction will have.
    labels : dict, Series, table, path, str or list of these, optional
        The classes that are known so far, as for `predict`. By default there are none, and a node
        attribute is used only if it is named.
    count : int, default 20
        How many nodes to choose. The option `only` names the candidates.
    values : dict, Series, table, path, str or list of these, optional
        The numbers that are known so far, in place of `labels`.
    random : int, default 0
        How many of the `count` to draw at random. Only those can measure the accuracy.
    seed : int, default 0
        Decides the random draws.

    Returns
    -------
    Suggestion
        A DataFrame by node. Fill in its first column, and pass it back as labels, in a list with
        any earlier ones. Polars drops a frame's index, so call `reset_index()` before it.

    Examples
    --------
    >>> import networkx
    >>> table = suggest(networkx.connected_caveman_graph(3, 10), count=3)
    >>> sorted(node // 10 for node in table.index)  # one from each clique
    [0, 1, 2]
    """
    if labels is not None and values is not None:
        raise WilnetError(Notice("options.labels_and_values"))
    has_values = values is not None or options.get("value_column") is not None
    known, kind = labels if values is None else values, Numbers if has_values else Classes
    given = input_options(options, suggest)
    with showing_progress(options.get("progress"), PLANS["suggest"]):
        return run_suggestion(graph, known, given, count, random, seed, kind)
