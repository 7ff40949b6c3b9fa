"""Estimate a number for each node."""

from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from wilnet.api.explainers import OfValues
from wilnet.api.explaining import Explanation
from wilnet.api.problem import in_id_order, is_listed, sorted_ids, sorted_only
from wilnet.api.results.classes import (
    chosen_of,
    further_columns,
    novelty_of,
    ranked_doubt,
    status_counts,
    statuses,
)
from wilnet.api.wording import amount
from wilnet.errors import WilnetError, count_of
from wilnet.known import Values
from wilnet.methods.auto.tasks.values import estimate_values, predict_all_held_out
from wilnet.options import split_options
from wilnet.readers import read_network
from wilnet.readers.network import Network
from wilnet.support.parameters import check_count, check_number
from wilnet.uncertainty.performance import Estimate
from wilnet.uncertainty.values import ValueUncertainty

DEFAULT_COVERAGE, FEWEST_VALUES = 0.9, 10


@dataclass(frozen=True, eq=False, repr=False)
class Estimation:
    """Estimated numbers by node.

    Attributes
    ----------
    values : each node's value; missing where no known value can reach the node.
    intervals : `low` and `high`, which hold the true value for a share `coverage` of the nodes.
    status : known, predicted or unreachable.
    params : what the estimate rests on.
    notes : what was decided, merged or dropped while reading.
    """

    values: pd.Series
    intervals: pd.DataFrame
    status: pd.Series
    coverage: float
    params: dict[str, Any]
    notes: list[str]
    network: Network = field(repr=False)
    margins: ValueUncertainty = field(repr=False)
    explainer: OfValues = field(repr=False)
    seed: int = field(default=0, repr=False)

    def __repr__(self) -> str:
        lines = [f"Estimation for {status_counts(self.status)}"]
        if expected := self.expected_error:
            error = "{} ({} to {})".format(*map(amount, expected))
            lines.append(f"Expected error: {error}; R²: {self.r2:.2f}.")
        return "\n  ".join([*lines, "See .values, .intervals, .explain(node) and .to_frame()."])

    def explain(self, node: Any) -> Explanation:
        """Why a node has its value. The first call runs a part of the method again."""
        return self.explainer.explain(node)

    @cached_property
    def reasons(self) -> pd.Series:
        """By predicted node: the kinds of evidence that move it most from the usual value."""
        return self.explainer.reasons()

    @property
    def expected_error(self) -> Estimate | None:
        """(estimate, low, high) of the mean absolute error, or None where it cannot be known."""
        return self.margins.expected_error

    @property
    def r2(self) -> float:
        """On held-out values; always guessing the mean has 0."""
        return self.margins.r2()

    @cached_property
    def doubt(self) -> pd.Series:
        """By known node, highest first: the probability that its value is wrong."""
        return ranked_doubt(*self.margins.doubt(True), self.ids, self.margins.known.nodes)

    @cached_property
    def novelty(self) -> pd.Series:
        """By predicted node, from 0 to 1: how unlike every known node it is."""
        return novelty_of(self.network, self.status)

    @property
    def ids(self) -> pd.Index:
        """Of the nodes of the sorted graph."""
        return sorted_ids(self.network)

    @property
    def chosen(self) -> pd.Series:
        """By node: whether `only` names it. Without that option, all are chosen."""
        return chosen_of(self.network.only, self.status)

    def to_frame(
        self, *, doubt: bool = False, novelty: bool = False, reasons: bool = False
    ) -> pd.DataFrame:
        """The table that `wilnet estimate` writes: node, value, status, low and high, and then
        `doubt`, `novelty` and `reasons` if asked for. Estimates are rounded to what can matter."""
        frame = pd.concat([self.values, self.intervals], axis=1)
        lower, middle, upper = np.quantile(self.margins.known.values, [0.1, 0.5, 0.9])
        step = min(filter(None, (middle - lower, upper - middle)), default=self.margins.scale.std)
        rounded = frame.round(5 - int(np.floor(np.log10(step))))
        frame = frame.where(self.status == "known", rounded, axis=0)
        frame.insert(1, "status", self.status)
        more = further_columns(self, doubt=doubt, novelty=novelty, reasons=reasons)
        return self.network.origin.marked(frame.reset_index(names="node").assign(**more))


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
    graph : as for `predict`.
    values : a dict or Series from node to number, a table, or the path of a file. Leave it out
        to use a node attribute. `value_column` chooses among columns or attributes.
    coverage : how often the intervals should hold the true value.
    **options : input options, such as `features`, `directed` or `only` (see `predict`).

    Examples
    --------
    >>> import networkx
    >>> found = estimate(networkx.path_graph(100), {node: 2 * node for node in range(0, 100, 5)})
    >>> round(found.values[52] / 10), found.status[50]
    (10, 'known')
    """
    if "value_column" in options:  # as the command calls it
        options["label_column"] = options.pop("value_column")
    input_options, unknown = split_options(options)
    if unknown:
        name = next(iter(unknown))
        raise WilnetError(f"estimate has no option {name!r}. See help(wilnet.estimate).")
    check_estimate(coverage, seed)  # before a long read
    network = read_network(graph, values, input_options, as_numbers=True)
    return estimate_network(network, coverage, seed)


def check_estimate(coverage: float, seed: int) -> None:
    check_number("coverage", coverage, 0, 1, strict=True)
    check_count("seed", seed, 0)


def estimate_network(
    network: Network, coverage: float = DEFAULT_COVERAGE, seed: int = 0
) -> Estimation:
    graph, order, places = in_id_order(network)
    given: Any = network.values
    nodes = np.flatnonzero(network.classes[order] >= 0)
    known = Values(graph.node_count, nodes, given[order][nodes])
    _check_values(known)
    found = estimate_values(graph, known, seed)
    held_out = found.held_out(False)
    if held_out.nodes.size < FEWEST_VALUES // 2:
        raise WilnetError(
            f"Of {len(known):,} known nodes, only {held_out.nodes.size} have a path to another, so "
            "nothing shows how values spread. Check the ids, or add --features or known values."
        )
    reachable = graph.reachable_from(nodes) | (graph.features is not None)
    is_predicted = reachable & is_listed(network)
    is_predicted[nodes] = False
    margins = ValueUncertainty(
        graph=graph,
        known=known,
        estimates=found.estimates,
        spread=found.spread,
        scale=found.scale,
        held_out=held_out,
        hold_out_all=partial(predict_all_held_out, graph, known, seed),
        is_predicted=is_predicted,
        only=sorted_only(network),
    )
    table = np.column_stack([found.estimates, margins.intervals(coverage)])
    table[~reachable] = np.nan
    table[nodes] = known.rows
    frame = pd.DataFrame(table[places], network.listed, ["value", "low", "high"])
    status, afresh = (
        statuses(network, reachable[places]),
        partial(estimate_values, graph, known, seed),
    )
    return Estimation(
        frame["value"],
        frame[["low", "high"]],
        status,
        coverage,
        found.params,
        network.notes + network.cleaning_notes(),
        network,
        margins,
        OfValues(table[:, 0].copy(), found.scale, network, status, found.evidence, afresh),
        seed,
    )


def _check_values(known: Values) -> None:
    if len(known) < FEWEST_VALUES:
        raise WilnetError(
            f"An estimate needs at least {FEWEST_VALUES} known values, and twenty is better; this "
            f"network has {count_of(len(known), 'node')} with one. Add some, or check "
            "--value-column."
        )
    if not np.ptp(known.values):
        raise WilnetError(
            f"All {len(known):,} known values are {known.values[0]:g}, so there is nothing to "
            "learn. Check --value-column. To find more nodes like these, use `wilnet rank`."
        )
