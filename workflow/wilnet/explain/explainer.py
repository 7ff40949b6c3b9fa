"""Why a node has its label, or its value."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from wilnet.data.dataset import Dataset
from wilnet.data.ordering import in_id_order, sorted_ids
from wilnet.data.spellings import as_index
from wilnet.errors import WilnetError
from wilnet.explain.reasons.choosing import IN_A_CELL, NAMED, NOTICEABLE, Reasons
from wilnet.explain.reasons.neighbours import Answers
from wilnet.explain.reasons.statistics import Claims, quoted
from wilnet.graph import Array, Graph
from wilnet.methods import Evidence
from wilnet.notices import Notice
from wilnet.progress.stages import advance
from wilnet.readers.nodes.matching import near_misses, positions
from wilnet.system.threads import one_blas_thread
from wilnet.uncertainty.influence import InfluentialNode, influential_nodes
from wilnet.wording import as_hint

CAUTION = "caution where labels are scarce or one-sided"
_BATCH, _ROWS = 250, 200_000


@dataclass(frozen=True, eq=False, repr=False)
class Explanation:
    """Why a node has its answer. It prints as a few plain lines.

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
    facts : list of str
        Statements about the node that can be checked against the input, and that speak for its
        answer, the strongest first.
    """

    lines: list[str]
    evidence: pd.DataFrame
    known_nodes: list[Any] = field(default_factory=list)
    features: list[str] = field(default_factory=list)
    facts: list[str] = field(default_factory=list)

    def __repr__(self) -> str:
        return "\n  ".join(self.lines)


class Account(NamedTuple):
    """The parts of a predicted node's explanation, which a report lays out in its own way."""

    headline: str
    facts: list[str]
    notes: list[str]  # sentences on what speaks against it, and on the known nodes that count most
    terms: dict[str, Array]
    supports: dict[str, float]  # what each term adds to the answer
    known_nodes: list[Any]
    features: list[str]


@dataclass(eq=False, kw_only=True)
class Explainer:
    """Explains the nodes of the sorted graph. Subclasses say what an answer is, and word it."""

    dataset: Dataset
    status: pd.Series
    evidence: Callable[[], Evidence] | None
    refit: Callable[[], Any]  # runs the method again, for a pickle, which leaves `evidence` behind

    @property
    def columns(self) -> pd.Index:
        """The headings of a table of evidence."""
        return self.dataset.class_names

    def __getstate__(self) -> dict[str, Any]:
        state = {k: v for k, v in vars(self).items() if k not in ("found", "_reasons")}
        return state | {"evidence": None}

    def claims(self, nodes: Array) -> Claims:
        """Return what each node's answer claims. Of several labels, it is the likeliest."""
        raise NotImplementedError

    def all_claims(self, nodes: Array) -> Iterator[tuple[Array, Claims, list[str] | None]]:
        """Yield rows of `nodes` with a claim for each, and a heading if a node may have several."""
        yield np.arange(nodes.size), self.claims(nodes), None

    def answers(self) -> list[Answers]:
        """Return the known nodes' answers and the predicted ones, as facts count them."""
        raise NotImplementedError

    def introduce(self, node: int) -> str:
        """Say what a known or predicted node is, when a fact names it."""
        raise NotImplementedError

    def base_rates(self, claims: Claims) -> list[str]:
        """Return the fact behind the first term of the evidence, or "" if it supports nothing."""
        return [""] * claims.nodes.size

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

    def weighed(self, node: int, supports: dict[str, float]) -> list[tuple[str, str]]:
        """Return a heading, and then each term's title and its size in words."""
        raise NotImplementedError

    @cached_property
    def found(self) -> Evidence:
        evidence: Evidence = (self.evidence or self.refit().evidence)()
        return evidence

    @property
    def graph(self) -> Graph:
        return in_id_order(self.dataset).graph

    @cached_property
    def ids(self) -> pd.Index:
        return sorted_ids(self.dataset)

    @cached_property
    def places(self) -> Array:
        """The node of the sorted graph for each row of the result."""
        return np.arange(len(self.ids))[in_id_order(self.dataset).places]

    @cached_property
    def statuses(self) -> Array:
        return self.status.to_numpy()[np.argsort(self.places)]

    @cached_property
    def known(self) -> Array:
        return np.flatnonzero(self.statuses == "known")

    @cached_property
    def predicted(self) -> Array:
        return np.flatnonzero(self.statuses == "predicted")

    @cached_property
    def _reasons(self) -> Reasons:
        nodes = self.known, self.predicted
        return Reasons(self.dataset, self.found, *nodes, self.answers(), self.introduce)

    @cached_property
    def _neighbours_agree(self) -> bool:
        """Where they do not, a known node of any class may speak for a node near it."""
        if self.graph.kinds or self.dataset.sides:
            return not self.graph.kinds
        edges = self.graph.adjacency[self.known[:2000]].tocoo()
        return bool(
            np.sum(self.centred_answers(self.known[edges.row]) * self.centred_answers(edges.col))
            >= 0
        )

    def explain(self, node: Any) -> Explanation:
        if not isinstance(node, Hashable):
            raise WilnetError(Notice("tasks.explain_one_node", type=type(node).__name__))
        row = positions(self.status.index, as_index([node]))[0]
        if row < 0:
            hint = as_hint(near_misses(self.status.index, as_index([node])))
            side = "".join(f" It lists only the side {s.name!r}." for s in self.dataset.sides[:1])
            raise WilnetError(
                Notice("tasks.no_such_node", node=node, side=side, hint=hint or " Check its id.")
            )
        return self.explain_all(self.places[[row]])[0]

    def explain_all(self, nodes: Array) -> list[Explanation]:
        accounts, nothing = self.accounts(nodes), pd.DataFrame(columns=self.columns, dtype=float)
        found = []
        for node in nodes.tolist():
            if (own := accounts.get(node)) is None:
                found.append(Explanation([self.given(node)], nothing))
                continue
            lines = [own.headline, f"Why: {'; '.join(own.facts)}.", *own.notes]
            lines += self.sides(node, own.supports)
            index = pd.Index([*own.terms], name="evidence")
            table = pd.DataFrame([*own.terms.values()], index, self.columns)
            found.append(Explanation(lines, table, own.known_nodes, own.features, own.facts))
        return found

    @one_blas_thread()
    def accounts(self, nodes: Array) -> dict[int, Account]:
        """Return the account of each of these nodes that is predicted."""
        predicted = nodes[self.statuses[nodes] == "predicted"]
        found: dict[int, Account] = {}
        for start in range(0, predicted.size, _BATCH):
            batch = predicted[start : start + _BATCH]
            found |= dict(zip(batch.tolist(), self._accounts(batch), strict=True))
        return found

    def given(self, node: int) -> str:
        """Say why a node that is not predicted has no account."""
        name = repr(str(self.ids[node]))
        if self.statuses[node] == "known":
            return f"{name} is known: {self.answer(node)}, as given."
        return f"{name} has no path to a known node, so nothing can be said of it."

    def _accounts(self, nodes: Array) -> Iterator[Account]:
        terms, claims = self.terms(nodes), self.claims(nodes)
        names, stacked = list(terms), np.stack(list(terms.values()), axis=1)
        supports = np.einsum("ntc,nc->nt", stacked, claims.directions)
        is_featured = np.isin(names, [*self.found.of_features])
        is_alike = is_featured | np.isin(names, [*self.found.of_roles])
        is_near = ~is_alike & ~np.isin(names, [names[0], CAUTION])
        shares = supports.clip(0) / (supports[:, 1:].clip(0).sum(axis=1, keepdims=True) + 1e-12)
        known_centred_answers = self.centred_answers(self.known)

        def pulls(row: int, among: Array) -> tuple[Array, Array]:
            own = known_centred_answers[among] @ claims.directions[row]
            return own if self._neighbours_agree else np.ones(among.size), own

        channels = np.column_stack([shares @ is_near, shares @ is_alike])
        seen = influential_nodes(self.graph, self.known, nodes, pulls, channels, NAMED)
        facts, objections = self.facts(nodes, NAMED), self.objections(nodes)
        features = self._reasons.named_features(claims)
        for row, node in enumerate(nodes.tolist()):
            notes = [f"But {text}." for text in objections[row]]
            # A known node of another class can count too, but would read as an objection.
            agree = pulls(row, np.array([each.position for each in seen[row]], np.intp))[1] > 0
            if agree.any():
                named = [self._influential(n) for n, a in zip(seen[row], agree, strict=True) if a]
                notes.append(f"Known nodes that count most: {'; '.join(named)}.")
            shown = [i for i, name in enumerate(names) if name != CAUTION or stacked[row, i].any()]
            yield Account(
                headline=self.headline(node),
                facts=facts[row],
                notes=notes,
                terms={names[i]: stacked[row, i] for i in shown},
                supports={names[i]: float(supports[row, i]) for i in shown},
                known_nodes=[self.ids[self.known[each.position]] for each in seen[row]],
                features=features[row] if shares[row] @ is_featured > 2 * NOTICEABLE else [],
            )

    def _influential(self, found: InfluentialNode) -> str:
        node = int(self.known[found.position])
        how = {0: "alike", 1: "a neighbour"}.get(found.steps, f"{found.steps} steps away")
        return f"{quoted(self.ids[node])} ({self.answer(node)}, {how})"

    @one_blas_thread()
    def facts(self, nodes: Array, count: int) -> list[list[str]]:
        """Return for each predicted node at least one fact, and at most `count` for each claim."""
        found: list[list[str]] = [[] for _ in range(nodes.size)]
        for rows, claims, headings in self.all_claims(nodes):
            each = self._supporting(claims, count)
            if headings is None:
                return each
            for row, heading, facts in zip(rows.tolist(), headings, each, strict=True):
                found[row].append(f"for {heading}, {', and '.join(facts)}")
        return found

    def _supporting(self, claims: Claims, count: int) -> list[list[str]]:
        found, titles = self._reasons.facts(claims, count), list(self.found.terms)
        terms = (term[claims.nodes] for term in self.found.terms.values())
        supports = np.array([np.einsum("nc,nc->n", term, claims.directions) for term in terms])
        rows = np.flatnonzero(supports[0] > supports[1:].sum(axis=0).clip(0))
        rates = dict(zip(rows.tolist(), self.base_rates(claims.take(rows)), strict=True))
        # Where no fact accounts for the evidence, its kind is named, so as not to invent a reason.
        bare = np.flatnonzero([not each for each in found])
        plain = self._reasons.plain(claims.nodes[bare], "known node")
        for row, text in zip(bare.tolist(), plain, strict=True):
            rest = f"the answer rests on {titles[1 + supports[1:, row].argmax()]}"
            rest = rest if supports[1:, row].sum() > 0 else "the evidence does not favour it"
            found[row] = [text if rates.get(row) else f"{text}, and {rest}"]
        for row, text in rates.items():
            found[row] = [text, *found[row]][:count] if text else found[row]
        return found

    @one_blas_thread()
    def objections(self, nodes: Array) -> list[list[str]]:
        """Return for each predicted node the fact that speaks most against its answer, if any."""
        return self._reasons.facts(self.claims(nodes).opposite(), 1, is_objection=True)

    def reasons(self) -> pd.Series:
        """Return for each predicted node the facts that speak most for its answer."""
        rows = np.flatnonzero(self.status == "predicted")
        texts: list[str] = []
        for start in range(0, rows.size, _ROWS):
            texts += map("; ".join, self.facts(self.places[rows[start : start + _ROWS]], IN_A_CELL))
            advance(len(texts) / rows.size)
        return pd.Series(np.array(texts, object), self.status.index[rows], name="reasons")


def listed_evidence(supports: dict[str, float], sign: int, size: Callable[[float], str]) -> str:
    """List the largest terms of one `sign`, each with its `size` in words."""
    least = NOTICEABLE * sum(map(abs, supports.values()))
    count = NAMED + 1 if sign > 0 else NAMED
    ranked = sorted(supports, key=lambda name: -sign * supports[name])[:count]
    return "; ".join(f"{n} ({size(supports[n])})" for n in ranked if sign * supports[n] > least)
