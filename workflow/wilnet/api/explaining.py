"""Why a node has its label, or its value."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from wilnet.api.problem import in_id_order, sorted_ids
from wilnet.api.wording import feature_words
from wilnet.errors import WilnetError
from wilnet.graph import Array, Graph
from wilnet.methods import Evidence
from wilnet.readers.columns.column import CATEGORY, NUMBER
from wilnet.readers.network import Network
from wilnet.readers.nodes.matching import as_hint, near_misses, positions
from wilnet.readers.spellings import as_index
from wilnet.support.threads import one_blas_thread
from wilnet.uncertainty.influence import FeatureEffects, InfluentialNode, influential_nodes

NAMED, _BATCH = 3, 250
NOTICEABLE = 0.05  # of all that speaks for an answer
CAUTION = "caution where labels are scarce or one-sided"


@dataclass(frozen=True, eq=False, repr=False)
class Explanation:
    """It prints as a few plain lines.

    Attributes
    ----------
    evidence : DataFrame
        Kinds of evidence x classes, in log odds. The rows add up to those of the node's
        probabilities, up to a constant. For an estimate they add up to the value, in its unit.
        It is empty for a node that is known or unreachable.
    known_nodes : list
        The ids of the most influential known nodes, the first most of all.
    features : list of str
        The node's own columns or words that count most.
    """

    lines: list[str]
    evidence: pd.DataFrame
    known_nodes: list[Any] = field(default_factory=list)
    features: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        return "\n  ".join(self.lines)


@dataclass(eq=False, kw_only=True)
class Explainer:
    """Explains the nodes of the sorted graph. Subclasses say what an answer is, and word it."""

    network: Network
    status: pd.Series
    evidence: Callable[[], Evidence] | None
    refit: Callable[[], Any]  # runs the method again, for a pickle, which leaves `evidence` behind

    @property
    def columns(self) -> pd.Index:
        return self.network.class_names

    def __getstate__(self) -> dict[str, Any]:
        state = {k: v for k, v in vars(self).items() if k not in ("found", "effects")}
        return state | {"evidence": None}

    def directions(self, nodes: Array) -> Array:
        """Nodes x columns: the weights that turn a term into its support for each one's answer."""
        raise NotImplementedError

    def terms(self, nodes: Array) -> dict[str, Array]:
        """Return each kind of evidence for these nodes. The terms add up to the answer."""
        return {name: term[nodes].astype(np.float64) for name, term in self.found.terms.items()}

    def centred_answers(self, nodes: Array) -> Array:
        """Return the answers of any nodes, less the mean answer."""
        raise NotImplementedError

    def headline(self, node: int) -> str:
        raise NotImplementedError

    def answer(self, node: int) -> str:
        raise NotImplementedError

    def sides(self, node: int, supports: dict[str, float]) -> list[str]:
        """Return the lines on what speaks for the answer, and what against it."""
        raise NotImplementedError

    @cached_property
    def found(self) -> Evidence:
        evidence: Evidence = (self.evidence or self.refit().evidence)()
        return evidence

    @property
    def graph(self) -> Graph:
        return in_id_order(self.network)[0]

    @cached_property
    def ids(self) -> pd.Index:
        return sorted_ids(self.network)

    @cached_property
    def places(self) -> Array:
        """The node of the sorted graph for each row of the result."""
        return np.arange(len(self.ids))[in_id_order(self.network)[2]]

    @cached_property
    def statuses(self) -> Array:
        return self.status.to_numpy()[np.argsort(self.places)]

    @cached_property
    def known(self) -> Array:
        return np.flatnonzero(self.statuses == "known")

    @cached_property
    def effects(self) -> FeatureEffects | None:
        if not (names := sorted(self.found.of_features)):
            return None
        total: Any = sum(self.found.terms[name] for name in names)
        return FeatureEffects(self.graph, total, len(self.ids))

    @cached_property
    def _neighbours_agree(self) -> bool:
        """Where they do not, a known node of any class may speak for a node near it."""
        if self.graph.kinds or self.network.sides:
            return not self.graph.kinds
        edges = self.graph.adjacency[self.known[:2000]].tocoo()
        return bool(
            np.sum(self.centred_answers(self.known[edges.row]) * self.centred_answers(edges.col))
            >= 0
        )

    def explain(self, node: Any) -> Explanation:
        if not isinstance(node, Hashable):
            raise WilnetError(f"explain takes one node's id, not a {type(node).__name__}.")
        row = positions(self.status.index, as_index([node]))[0]
        if row < 0:
            hint = as_hint(near_misses(self.status.index, as_index([node])))
            side = "".join(f" It lists only the side {s.name!r}." for s in self.network.sides[:1])
            raise WilnetError(f"The result has no node {node!r}.{side}{hint or ' Check its id.'}")
        return self.explain_all(self.places[[row]])[0]

    def explain_all(self, nodes: Array) -> list[Explanation]:
        predicted = nodes[self.statuses[nodes] == "predicted"]
        found: dict[int, Explanation] = {}
        with one_blas_thread():
            for start in range(0, predicted.size, _BATCH):
                batch = predicted[start : start + _BATCH]
                found |= dict(zip(batch.tolist(), self._explained(batch), strict=True))
        nothing = pd.DataFrame(columns=self.columns, dtype=float)
        return [found.get(n) or Explanation([self._given(n)], nothing) for n in nodes.tolist()]

    def _given(self, node: int) -> str:
        name = repr(str(self.ids[node]))
        if self.statuses[node] == "known":
            return f"{name} is known: {self.answer(node)}, as given."
        return f"{name} has no path to a known node, so nothing can be said of it."

    def _explained(self, nodes: Array) -> list[Explanation]:
        terms, directions = self.terms(nodes), self.directions(nodes)
        names, stacked = list(terms), np.stack(list(terms.values()), axis=1)
        supports = np.einsum("ntc,nc->nt", stacked, directions)
        is_featured = np.isin(names, [*self.found.of_features])
        is_alike = is_featured | np.isin(names, [*self.found.of_roles])
        is_near = ~is_alike & ~np.isin(names, [names[0], CAUTION])
        shares = supports.clip(0) / (supports[:, 1:].clip(0).sum(axis=1, keepdims=True) + 1e-12)
        known_centred_answers = self.centred_answers(self.known)

        def pulls(row: int, among: Array) -> tuple[Array, Array]:
            own = known_centred_answers[among] @ directions[row]
            return own if self._neighbours_agree else np.ones(among.size), own

        channels = np.column_stack([shares @ is_near, shares @ is_alike])
        seen = influential_nodes(self.graph, self.known, nodes, pulls, channels, NAMED)
        effects = None if self.effects is None else self.effects.of(nodes, directions)
        matrix: Any = self.graph.features
        values = None if effects is None else sparse.csr_array(matrix[nodes])
        found, index = [], pd.Index(names, name="evidence")
        for row, node in enumerate(nodes.tolist()):
            lines = [self.headline(node)]
            lines += self.sides(node, dict(zip(names, supports[row].tolist(), strict=True)))
            if seen[row]:
                listed = "; ".join(map(self._influential, seen[row]))
                lines.append(f"Known nodes that count most: {listed}.")
            named = {}
            if (
                effects is not None
                and values is not None
                and shares[row] @ is_featured > 2 * NOTICEABLE
            ):
                named = self._features(_row(effects, row), _row(values, row))
            lines += [f"Its features that count most: {'; '.join(named.values())}."] * bool(named)
            is_shown = [
                n != CAUTION or each.any() for n, each in zip(names, stacked[row], strict=True)
            ]
            table = pd.DataFrame(stacked[row, is_shown], index[is_shown], self.columns)
            ids = [self.ids[self.known[each.position]] for each in seen[row]]
            found.append(Explanation(lines, table, ids, list(named)))
        return found

    def _influential(self, found: InfluentialNode) -> str:
        node = int(self.known[found.position])
        how = {0: "alike", 1: "a neighbour"}.get(found.steps, f"{found.steps} steps away")
        return f"{str(self.ids[node])[:60]!r} ({self.answer(node)}, {how})"

    @cached_property
    def _facts(self) -> dict[str, dict[str, Any]]:
        return {facts["name"]: facts for facts in self.network.feature_facts}

    def _features(self, effects: dict[int, float], values: dict[int, float]) -> dict[str, str]:
        """Each one's name, and how to say it. All that one cell became counts as one feature."""
        names, groups = self.network.feature_names, defaultdict(list)
        for column in effects:
            name = names[column]
            is_cell = self._facts.get(name.column, {}).get("type") in (NUMBER, CATEGORY)
            groups[name.column if is_cell else name].append(column)
        totals = {key: sum(effects[each] for each in columns) for key, columns in groups.items()}
        ranked, found = sorted(totals, key=lambda key: -totals[key])[:NAMED], {}
        for key in ranked:
            if totals[key] > max(2 * NOTICEABLE * totals[ranked[0]], 1e-6):
                filled = [each for each in groups[key] if each in values]
                is_missing = [each for each in filled if names[each].part == "missing"]
                column = (is_missing or filled or groups[key])[0]
                name = names[column]
                facts = self._facts.get(name.column, {})
                found[str(name)] = feature_words(name, facts, values.get(column, 0.0))
        return found

    def reasons(self) -> pd.Series:
        """For each predicted node, the two kinds of evidence that speak most for its answer."""
        rows = np.flatnonzero(self.status == "predicted")
        names, codes = list(self.found.terms), np.zeros(rows.size, dtype=np.intp)
        for batch in np.array_split(np.arange(rows.size), rows.size // 100_000 + 1):
            nodes = self.places[rows[batch]]
            directions, terms = self.directions(nodes), self.found.terms.values()
            supports = np.array([np.einsum("nc,nc->n", term[nodes], directions) for term in terms])
            supports = self.counted(supports).clip(0)
            first, second = np.argsort(-supports, axis=0, kind="stable")[:2]
            shares = np.rint(10 * supports / (supports.sum(axis=0) + 1e-12)).astype(np.intp)
            own = np.arange(batch.size)
            parts = first, shares[first, own], second, shares[second, own]
            codes[batch] = np.ravel_multi_index(parts, (len(names), 11) * 2)
        distinct, inverse = np.unique(codes, return_inverse=True)
        texts = [
            "; ".join(f"{names[term]} ({share}0%)" for term, share in ((a, b), (c, d)) if share)
            for a, b, c, d in zip(*np.unravel_index(distinct, (len(names), 11) * 2), strict=True)
        ]
        column = np.array([text or "nothing in particular" for text in texts], object)[inverse]
        return pd.Series(column, self.status.index[rows], name="reasons")

    def counted(self, supports: Array) -> Array:
        """Terms x nodes, as they count for `reasons`."""
        return supports


def _row(matrix: sparse.csr_array, row: int) -> dict[int, float]:
    span = slice(*matrix.indptr[row : row + 2])
    return dict(zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True))
