"""Choose which nodes to label next. No method is fitted for that."""

from typing import Any

import numpy as np
import pandas as pd

from wilnet.checks import check_count
from wilnet.data.dataset import Dataset
from wilnet.data.ordering import in_id_order, is_listed, sorted_ids, sorted_known, sorted_only
from wilnet.data.targets import Numbers, Target
from wilnet.errors import WilnetError, warn
from wilnet.graph import Array
from wilnet.notices import Notice
from wilnet.options import InputOptions
from wilnet.progress.stages import stage
from wilnet.readers import read_dataset
from wilnet.readers.own_tables.layouts import ACTIVE, NODE, RANDOM, SAMPLING
from wilnet.readers.targets.classes import MeasurementsError
from wilnet.tasks.common.table_result import Run
from wilnet.tasks.suggestion.result import Suggestion
from wilnet.uncertainty.active_learning import most_informative

DEFAULT_COUNT = 20


def run_suggestion(
    graph: Any,
    known: Any,
    options: InputOptions,
    count: int,
    random: int,
    seed: int,
    kind: type[Target],
) -> Suggestion:
    """Read the graph and what is `known`, and choose. Python and the command both come here."""
    for name, value, least in (("count", count, 1), ("random", random, 0), ("seed", seed, 0)):
        check_count(name, value, least)
    if random > count:
        raise WilnetError(Notice("options.random_above_count", count=count))
    dataset = _read(graph, known, options, kind)
    stage("Choosing")
    active, drawn = choose(dataset, count, random, seed)
    index = sorted_ids(dataset)[np.append(active, drawn)].rename(_id_heading(dataset, options))
    blank = np.nan if isinstance(dataset.target, Numbers) else None
    columns = {
        _blank_heading(dataset): np.full(len(index), blank),
        SAMPLING: [ACTIVE] * active.size + [RANDOM] * drawn.size,
    }
    return Suggestion.of(
        pd.DataFrame(columns, index), Run(dataset=dataset, settings={"seed": seed})
    )


def choose(dataset: Dataset, count: int, random: int, seed: int) -> tuple[Array, Array]:
    """Return the nodes of the sorted graph that are chosen actively, and those drawn at random."""
    graph, order, _ = in_id_order(dataset)
    known, only = sorted_known(dataset), sorted_only(dataset)
    is_open = is_listed(dataset) & ~dataset.target.is_known[order]
    candidates = np.flatnonzero(is_open if only is None else is_open & only)
    if not candidates.size and only is not None:
        raise WilnetError(Notice("tasks.all_chosen_are_labelled"))
    if not candidates.size:
        raise WilnetError(Notice("tasks.all_are_labelled"))
    if candidates.size < count:
        warn(Notice("tasks.few_candidates", count=count, left=candidates.size))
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


def _read(graph: Any, known: Any, options: InputOptions, kind: type[Target]) -> Dataset:
    """Read what is known so far, as numbers if the classes turn out to be measurements."""
    if known is None and options.label_column is None:
        known = pd.Series([], pd.Index([], dtype=object), dtype=object)
    try:
        return read_dataset(graph, known, options, kind, will_hold_out=True)
    except MeasurementsError:
        return read_dataset(graph, known, options, Numbers, will_hold_out=True)


def _id_heading(dataset: Dataset, options: InputOptions) -> str:
    """Return a heading under which the options for the earlier labels also find these ids."""
    if options.id_column is not None and not str(options.id_column).isdecimal():
        return str(options.id_column)
    return dataset.sides[0].name if dataset.sides else NODE


def _blank_heading(dataset: Dataset) -> str:
    if dataset.target.source.name not in ("", SAMPLING):
        return dataset.target.source.name
    return "value" if isinstance(dataset.target, Numbers) else "label"
