"""Which nodes to label next: the Python function, its work, and the table that it returns."""

from collections.abc import Iterator
from typing import Any, Unpack

import numpy as np
import pandas as pd

from wilnet.api.functions import input_options
from wilnet.api.keywords import SuggestOptions, public
from wilnet.checks import check_count
from wilnet.data.ordering import in_id_order, is_listed, sorted_ids, sorted_only
from wilnet.errors import WilnetError, count_of, warn
from wilnet.graph import Array
from wilnet.known import Known
from wilnet.options import InputOptions
from wilnet.progress.display import PLANS, showing_progress
from wilnet.progress.stages import stage
from wilnet.readers import read_network
from wilnet.readers.network import Network
from wilnet.readers.own_tables.layouts import ACTIVE, NODE, RANDOM, SAMPLING
from wilnet.readers.targets.classes import MeasurementsError
from wilnet.tasks.common import reading
from wilnet.tasks.common.findings import Finding, Summary, caution, detail
from wilnet.tasks.common.table_result import Run, TableResult
from wilnet.uncertainty.active_learning import most_informative
from wilnet.uncertainty.settings import MIN_RANDOM_LABELS

DEFAULT_COUNT = 20
USEFUL_VALUES = 20  # beyond so many, suggested numbers did no better than random ones
ADVISED_RANDOM = 30  # fewer give an interval too wide to be of much use


class Suggestion(TableResult):
    """Nodes to label, the most useful first.

    The first column is blank, and is for the classes or values. `sampling` is "active" for a node
    that was chosen for what it would teach, and "random" for one that was drawn at random. Passed
    back as labels, the table so tells wilnet which of them can measure the accuracy.
    """

    def summarise(self, *, evaluate: bool = True) -> Summary:
        counts = {way: int((self[SAMPLING] == way).sum()) for way in (ACTIVE, RANDOM)}
        network = self.run.network
        sections = {
            "reading": reading.findings(network, with_labels=len(network.known) > 0),
            "answer": _answer(self, counts[ACTIVE], counts[RANDOM]),
        }
        return Summary(sections, counts)


@public(SuggestOptions)
def suggest(
    graph: Any,
    labels: Any = None,
    count: int = DEFAULT_COUNT,
    *,
    values: Any = None,
    random: int = 0,
    seed: int = 0,
    **options: Unpack[SuggestOptions],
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
        raise WilnetError("Give either the known classes or the known values, not both.")
    given = dict(options)
    column = given.pop("value_column", None)
    as_numbers = values is not None or column is not None
    read = input_options(given | ({} if column is None else {"label_column": column}), suggest)
    known = labels if values is None else values
    with showing_progress(options.get("progress"), PLANS["suggest"]):
        return run_suggestion(graph, known, read, count, random, seed, as_numbers=as_numbers)


def run_suggestion(
    graph: Any,
    known: Any,
    options: InputOptions,
    count: int,
    random: int,
    seed: int,
    *,
    as_numbers: bool,
) -> Suggestion:
    """Read the graph and what is `known`, and choose. Python and the command both come here."""
    for name, value, least in (("count", count, 1), ("random", random, 0), ("seed", seed, 0)):
        check_count(name, value, least)
    if random > count:
        raise WilnetError(f"--random is a part of --count, so it can be at most {count:,}.")
    network = _read(graph, known, options, as_numbers)
    stage("Choosing")
    active, drawn = choose(network, count, random, seed)
    index = sorted_ids(network)[np.append(active, drawn)].rename(_id_heading(network, options))
    columns = {
        _blank_heading(network): np.full(len(index), None if network.values is None else np.nan),
        SAMPLING: [ACTIVE] * active.size + [RANDOM] * drawn.size,
    }
    return Suggestion.of(
        pd.DataFrame(columns, index), Run(network=network, settings={"seed": seed})
    )


def choose(network: Network, count: int, random: int, seed: int) -> tuple[Array, Array]:
    """Return the nodes of the sorted graph that are chosen actively, and those drawn at random."""
    graph, order, _ = in_id_order(network)
    known = Known.from_vector(network.classes[order], len(network.class_names))
    is_open, only = is_listed(network) & (network.classes[order] < 0), sorted_only(network)
    candidates = np.flatnonzero(is_open if only is None else is_open & only)
    among = " among those of --only" * (only is not None)
    if not candidates.size:
        raise WilnetError(f"Every node{among} is labelled already, so there is none to suggest.")
    if candidates.size < count:
        warn(f"Of the {count:,} nodes asked for, only {candidates.size:,}{among} are unlabelled.")
    count = min(count, candidates.size)
    generator, random = np.random.default_rng(seed), min(random, count)
    # Without features, a node that has no edge can neither teach nor learn.
    is_linked = is_open & ((graph.neighbour_counts > 0) | (graph.features is not None))
    linked = candidates[is_linked[candidates]]
    pool, targets = (linked, is_linked) if linked.size >= count - random else (candidates, is_open)
    active = most_informative(
        graph, known, pool, np.flatnonzero(targets), count - random, generator
    )
    # Drawn afterwards, they are a random sample of exactly the nodes that are left to predict.
    return active, generator.permutation(np.setdiff1d(candidates, active))[:random]


def _read(graph: Any, known: Any, options: InputOptions, as_numbers: bool) -> Network:
    if known is None and options.label_column is None:
        known = pd.Series([], pd.Index([], dtype=object), dtype=object)
    try:
        return read_network(graph, known, options, as_numbers=as_numbers, will_hold_out=True)
    except MeasurementsError:
        return read_network(graph, known, options, as_numbers=True, will_hold_out=True)


def _id_heading(network: Network, options: InputOptions) -> str:
    """The options that read the earlier labels must also read these, and so find their side."""
    if options.id_column is not None and not str(options.id_column).isdecimal():
        return str(options.id_column)
    return network.sides[0].name if network.sides else NODE


def _blank_heading(network: Network) -> str:
    if network.target_name not in ("", SAMPLING):
        return network.target_name
    return "label" if network.values is None else "value"


def _answer(table: Suggestion, active: int, random: int) -> Iterator[Finding]:
    network = table.run.network
    how = "the most informative first" if active else "all at random"
    how += f", and the last {random:,} at random" * bool(active and random)
    yield Finding(f"Chose {count_of(len(table), 'node')} to label, {how}.")
    option, what = ("--labels", "accuracy") if network.values is None else ("--values", "error")
    beside = ", beside the earlier ones" * (len(network.known) > 0)
    yield detail(
        f"Fill in the column {table.columns[0]!r}, keep the others, and give the table as "
        f"{option}{beside}."
    )
    if network.graph.times is not None:
        yield detail("The nodes' times played no part in the choice.")
    earlier = network.classes >= 0
    usable = random + int(
        np.sum(earlier if network.is_active is None else earlier & ~network.is_active)
    )
    if network.values is not None and active > random and earlier.sum() + active > USEFUL_VALUES:
        yield detail(
            f"For numbers, choosing has helped only with the first {USEFUL_VALUES} or so, and can "
            "do harm beyond them. Have half drawn at random, with --random."
        )
    if active and usable < MIN_RANDOM_LABELS:
        yield caution(
            f"Nodes that were chosen are no random sample, so they cannot measure the {what}. If "
            f"you need that figure, have about {ADVISED_RANDOM} drawn at random, with --random."
        )
    elif random and network.only is not None:
        yield detail(f"The random ones measure the {what} on the nodes of --only.")
