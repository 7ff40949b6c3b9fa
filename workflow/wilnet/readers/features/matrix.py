"""Attach features to a network's nodes, if they were asked for; else say that there are some."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.errors import WilnetError, count_of, quote_some, warn
from wilnet.graph import Array
from wilnet.options import InputOptions, as_list
from wilnet.readers.columns.column import CATEGORY, TEXT, VECTOR, Column
from wilnet.readers.columns.deciding import Rules, decide, marks_of
from wilnet.readers.columns.sentences import SentenceModel
from wilnet.readers.features import sources as feature_sources
from wilnet.readers.features.choice import choose
from wilnet.readers.features.edge_encoding import encode_edges
from wilnet.readers.features.encoding import Encoded, encode_column, encode_matrix, joined, numbered
from wilnet.readers.features.leaks import telltale_feature, telltale_measure
from wilnet.readers.features.sources import Matrix
from wilnet.readers.features.tables import Described, flattened, one_row_each, without_repeats
from wilnet.readers.graphs.cells import COMPONENTS
from wilnet.readers.network import FeatureName, Network
from wilnet.readers.nodes.line_order import note_order
from wilnet.readers.nodes.matching import describes_node, find_nodes, find_or_add_nodes

# From a number of rows, and whether they are a matrix's, to the node that each stands for.
RowIds = Callable[[int, bool], pd.Index]
MEANING = "its meaning"
_MOST_WARNINGS, _MOST_CODED_COLUMNS, _FEWEST_TITLES = 5, 50, 10


Placed = tuple[Described | Matrix, Array]  # with one row for each node, and those nodes


def place_features(
    asked: Any, network: Network, options: InputOptions, row_ids: RowIds
) -> list[Placed]:
    """`asked` is one of `asked_features`. Nodes that only it names are added."""
    return [_placed(source, network, row_ids) for source in _sources(asked, network, options)]


def attach_features(network: Network, options: InputOptions, placed: list[Placed]) -> None:
    if not placed:
        _point_out(network)
        if network.edge_rows is None:
            return
    model, placed = cache(lambda: SentenceModel(options.text_model)), _stacked(placed, network)
    tables = [source.frame for source, _ in placed if isinstance(source, Described)]
    choices = iter(choose(tables, network, options))
    doubts: list[str] = []
    of_edges, encoded, described = encode_edges(network, options, doubts), [], []
    network.edge_rows = None
    for source, rows in placed:
        if isinstance(source, Matrix):
            encoded.append(_from_matrix(source, rows, network, options))
        elif types := next(choices):
            encoded += _from_table(source, types, rows, network, options, doubts, model)
        else:
            continue
        described.append(rows)
    if described:
        _check_cover(network, np.concatenate(described))
        _note_texts(network, options, encoded)
    elif not of_edges:
        return
    for doubt in doubts[:_MOST_WARNINGS]:
        warn(doubt)
    if more := len(doubts[_MOST_WARNINGS:]):
        warn(f"{more:,} more features are in doubt; `wilnet inspect` shows how each was read.")
    matrix, network.feature_names = joined(encoded + of_edges)
    if matrix is None:
        raise WilnetError(
            "The features say nothing that two nodes share. Choose others, or leave them out."
        )
    network.graph = replace(network.graph, features=matrix)
    warn_of_leak(network)


def warn_of_leak(network: Network) -> None:
    if (matrix := network.graph.features) is None:
        return
    if network.values is not None:
        leak = telltale_measure(matrix, network.values)
    else:
        leak = None if network.memberships is not None else telltale_feature(matrix, network.known)
    # A principal component may well set a type of cell apart, and owes nothing to the labels.
    if leak is not None and network.feature_names[leak].column != COMPONENTS:
        what = "a class" if network.values is None else "the values"
        warn(
            f"The feature {network.feature_names[leak].column!r} alone gives {what} away. If it "
            f"was derived from the {network.target}, leave it out: the estimated accuracy would be "
            "too high."
        )


def _stacked(placed: list[Placed], network: Network) -> list[Placed]:
    """Join tables that share columns and describe other nodes, as a training and a test file do."""
    found: list[Placed] = []
    for source, rows in placed:
        for number, earlier in enumerate(found):
            if both := _stack(earlier, (source, rows), network):
                network.notes.append("Stacked tables of features that share their columns.")
                found[number] = both
                break
        else:
            found.append((source, rows))
    return found


def _stack(first: Placed, second: Placed, network: Network) -> Placed | None:
    (upper, ours), (lower, theirs) = first, second
    if isinstance(upper, Matrix) or isinstance(lower, Matrix):
        return None
    headings = [each.frame.columns for each in (upper, lower)]
    is_alike = headings[0].isin(headings[1]).any() and all(each.is_unique for each in headings)
    if not is_alike or network.side_of(ours[0]) != network.side_of(theirs[0]):
        return None
    frame = pd.concat([upper.frame.astype(object), lower.frame.astype(object)])
    frame = without_repeats(frame.set_axis(network.nodes[np.append(ours, theirs)]))
    if 2 * frame.index.duplicated().sum() >= min(ours.size, theirs.size):
        return None  # they say other things of the same nodes, as those of two years do
    frame = one_row_each(frame, network.notes).infer_objects()
    return replace(upper, frame=frame), network.nodes.get_indexer(frame.index)


def asked_features(network: Network, options: InputOptions) -> list[Any]:
    """Each source of features; True stands for those of the graph and the labels."""
    asked = feature_sources.listed(options.features, network)
    return asked or [True] * bool(as_list(options.feature_columns))


def _sources(asked: Any, network: Network, options: InputOptions) -> list[Described | Matrix]:
    wanted = as_list(options.feature_columns)
    if asked is not True:
        return [feature_sources.given(asked, network, options)]
    part = wanted[0] if len(wanted) == 1 else network.matrices and options.feature_part
    if part and part in network.matrices:
        return [Matrix(str(part), network.matrices[part], is_the_graphs=True)]
    if part and not wanted:
        raise WilnetError(
            f"--feature-part is one of {quote_some(network.matrices, 20)}, not {part!r}."
        )
    if own := feature_sources.offered(network, by_name=bool(wanted)):
        return own
    raise WilnetError("Neither the graph nor the labels hold features. Name a file of them.")


def _note_texts(network: Network, options: InputOptions, encoded: list[Encoded]) -> None:
    if any(name.part == MEANING for each in encoded for name in each.names[:1]):
        return
    if options.text_model:
        warn(
            "--text-model has no effect, as no feature was read as text. `wilnet inspect` shows "
            "their types, and --feature-types COLUMN=text sets one."
        )
    elif texts := [f["name"] for f in network.feature_facts if f["type"] == TEXT and "of" not in f]:
        network.notes.append(
            f"Of {quote_some(texts)}, only the words count. If they are short and in English, "
            "--text-model adds their meaning."
        )


def _point_out(network: Network) -> None:
    found = feature_sources.offered(network)
    if found and isinstance(found[0], Matrix):
        count = count_of(found[0].values.shape[1], "feature")
        network.notes.append(f"The graph comes with {count} for each node; --features uses them.")
    elif tables := [each.frame for each in found if isinstance(each, Described)]:
        listed = quote_some(name for table in tables for name in table)
        network.notes.append(
            f"Not used as features: {listed}; see --features and --feature-columns."
        )


def _placed(
    source: Described | Matrix, network: Network, row_ids: RowIds
) -> tuple[Described | Matrix, Array]:
    """The source with one row for each node, and those nodes."""
    if isinstance(source, Described) and not source.is_by_line:
        frame = source.frame.set_axis(source.frame.index.to_flat_index())
        frame = frame[describes_node(frame.index, network, "feature")]
        if not len(frame):
            raise WilnetError("The features have no row with a node id. Check that they are whole.")
        if not frame.index.is_unique:  # ids that name no node are the greater fault
            find_nodes(network, frame.index, "feature")
        frame = flattened(one_row_each(frame, network.notes))
        rows = _add_nodes(network, frame.index)
        if pd.Index(rows).has_duplicates:  # two spellings of one id
            frame = one_row_each(frame.set_axis(network.nodes[rows]), network.notes)
            rows = _add_nodes(network, frame.index)
        return replace(source, frame=frame), rows
    values = source.values if isinstance(source, Matrix) else source.frame
    try:
        ids = row_ids(values.shape[0], isinstance(source, Matrix))
    except WilnetError as error:
        raise WilnetError(
            f"No column of the features names the nodes, so they go by line order. {error} "
            "Give a row for each node, or a table with a column of node ids."
        ) from None
    if isinstance(source, Matrix) and source.is_the_graphs:
        network.notes.append(f"Features from the graph's {source.name!r}.")
    else:
        note_order(network, ids, "The features have no ids, so their rows")
    rows = np.arange(len(ids)) if ids.equals(network.nodes) else _add_nodes(network, ids)
    if isinstance(source, Matrix) and values.dtype.kind not in "biuf":
        return Described(flattened(pd.DataFrame(values).infer_objects())), rows
    return source, rows


def _from_matrix(
    source: Matrix,
    rows: Array,
    network: Network,
    options: InputOptions,
    names: Sequence[FeatureName] = (),
) -> Encoded:
    values, width = source.values, source.values.shape[1]
    markers = Rules(missing=as_list(options.feature_missing)).missing_numbers
    if sparse.issparse(values):
        values = sparse.coo_array(values)
        if (is_marked := np.isin(values.data, markers)).any():  # as a cell that is not stored
            values = sparse.coo_array((values.data * ~is_marked, values.coords), values.shape)
        stored = Column(source.name, VECTOR, np.append(values.data, 0)[:, None])
        facts = stored.facts() | {"missing": 0, "length": width}
    else:
        if markers.size:
            values = np.where(np.isin(values, markers), np.nan, values)
        facts = Column(source.name, VECTOR, np.asarray(values)).facts()
    _record(network, facts, rows)
    return encode_matrix(values, rows, len(network.nodes), names or numbered(source.name, width))


def _from_table(
    source: Described,
    types: Mapping[int, str | None],
    rows: Array,
    network: Network,
    options: InputOptions,
    doubts: list[str],
    model: Callable[[], SentenceModel],
) -> list[Encoded]:
    """`types` has the positions of the chosen columns, each with the type that the user gave."""
    frame = source.frame.iloc[:, list(types)]
    network.notes.append(f"Features from {quote_some(frame.columns)}.")
    if all(isinstance(kind, pd.SparseDtype) for kind in frame.dtypes):
        accessor: Any = frame.sparse
        matrix = Matrix(f"{frame.columns[0]} to {frame.columns[-1]}", accessor.to_coo())
        return [_from_matrix(matrix, rows, network, options, [FeatureName(str(n)) for n in frame])]
    columns = (values for _, values in source.frame.items())
    marks = marks_of(columns, options.decimal, source.delimiter)
    rules = Rules(marks, as_list(options.feature_missing), options.date_order)
    encoded, may_be_codes = [], frame.shape[1] <= _MOST_CODED_COLUMNS
    for (name, values), wanted in zip(frame.items(), types.values(), strict=True):
        column = decide(str(name), values, rules, wanted)
        _record(network, column.facts(), rows)
        doubts += [f"The feature {column.name!r} {column.doubt}"] * bool(column.doubt)
        is_known = network.classes[rows] >= 0
        if not is_known.all() and column.is_given.any() and is_known[column.is_given].all():
            doubts.append(f"The feature {name!r} is given only for known nodes, so it is left out.")
            continue
        encoded += encode_column(column, rows, len(network.nodes), may_be_codes and not wanted)
        if _has_phrases(column) and options.text_model:
            encoded.append(_embedded(column, model(), rows, network))
    return encoded


def _has_phrases(column: Column) -> bool:
    """Titles that repeat are read as categories, but have a meaning too."""
    items = column.items or []
    is_wordy = len(items) >= _FEWEST_TITLES and np.mean([" " in "".join(i) for i in items]) > 0.5
    return bool(items and (column.type == TEXT or (column.type == CATEGORY and is_wordy)))


def _embedded(column: Column, model: SentenceModel, rows: Array, network: Network) -> Encoded:
    texts = [each[0].removeprefix("=" * (column.type == TEXT)) for each in column.items or ()]
    vectors, given = model.embed(texts), column.is_given
    network.notes.append(f"Embedded the texts of {column.name!r}, beside their words.")
    network.notes.append(f"The text model is {model.description}.")
    names = [FeatureName(column.name, MEANING)] * vectors.shape[1]
    return encode_matrix(vectors[column.values[given]], rows[given], len(network.nodes), names)


def _record(network: Network, facts: dict[str, Any], rows: Array) -> None:
    """A node without a row counts as missing too."""
    facts["missing"] += len(network.nodes[network.side_of(rows[0])]) - len(rows)
    network.feature_facts.append(facts)


def _add_nodes(network: Network, ids: pd.Index) -> Array:
    found = find_or_add_nodes(network, ids, "feature")
    network.pad_labels()
    return found


def _check_cover(network: Network, described: Array) -> None:
    is_described = np.zeros(len(network.nodes), dtype=bool)
    is_described[described] = True
    is_due = np.zeros_like(is_described)  # a side need not have features at all
    for node in (described.min(), described.max()):
        is_due[network.side_of(node)] = True
    is_unknown = is_due & (network.classes < 0)
    if is_unknown.any() and not is_described[is_unknown].any():
        raise WilnetError(
            "Only labelled nodes have features, so they cannot help to label the others. "
            "Add a row for every node, with a blank class where it is not known."
        )
    if lacking := int(np.sum(is_due & ~is_described)):
        network.notes.append(f"Features are missing for {count_of(lacking, 'node')}.")
