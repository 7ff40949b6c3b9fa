"""Explain a predicted class, or several labels."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy import sparse

from wilnet.data.targets import Classes
from wilnet.explain.explainer import CAUTION, Explainer, listed_evidence
from wilnet.explain.reasons.choosing import NAMED
from wilnet.explain.reasons.neighbours import Answers, ClassAnswers, counted
from wilnet.explain.reasons.statistics import Claims, quoted, share, worded
from wilnet.graph import Array
from wilnet.system.threads import one_blas_thread
from wilnet.wording import amount, percent


def _factor(log_odds: float) -> str:
    factor = float(f"{math.exp(min(abs(log_odds), 14)):.2g}")
    sign = "÷" if log_odds < 0 and factor > 1 else "×"
    return sign + (amount(factor, 2) if factor < 1e6 else "1,000,000+")


@dataclass(eq=False, kw_only=True)
class ClassExplainer(Explainer):
    probabilities: Array
    classes: Array  # by node; of several labels, the likeliest

    @property
    def _is_exclusive(self) -> bool:
        return isinstance(self.dataset.target, Classes)

    def _rivals(self, nodes: Array, subjects: Array | None = None) -> Array:
        others = self.probabilities[nodes].copy()
        others[np.arange(nodes.size), self.classes[nodes] if subjects is None else subjects] = -1
        return np.asarray(others.argmax(axis=1))

    def claims(self, nodes: Array) -> Claims:
        return self._claims(nodes, self.classes[nodes])

    def _claims(self, nodes: Array, subjects: Array) -> Claims:
        rivals = self._rivals(nodes, subjects) if self._is_exclusive else subjects
        directions = np.zeros((nodes.size, len(self.columns)), np.float32)
        directions[np.arange(nodes.size), rivals] = -1
        directions[np.arange(nodes.size), subjects] = 1
        return Claims(nodes, directions, subjects, rivals)

    def _against_all(self, nodes: Array, subjects: Array) -> Claims:
        """A reason should say why it is that class at all, and not only why it is not the next."""
        claims, count = self._claims(nodes, subjects), len(self.columns)
        if not self._is_exclusive:
            return claims
        against_all = (count * claims.directions.clip(0) - 1) / (count - 1)
        return claims._replace(directions=(claims.directions + against_all) / 2)

    @one_blas_thread()
    def facts_of_class(self, nodes: Array, number: int, count: int) -> list[list[str]]:
        """Return the facts that speak for one class, whichever the nodes are predicted to be."""
        return self._supporting(self._against_all(nodes, np.full(nodes.size, number)), count)

    def all_claims(self, nodes: Array) -> Iterator[tuple[Array, Claims, list[str] | None]]:
        """Of several labels, the likeliest is explained, and the next if they are likely."""
        if self._is_exclusive:
            yield np.arange(nodes.size), self._against_all(nodes, self.classes[nodes]), None
            return
        ranked = np.argsort(-self.probabilities[nodes], axis=1, kind="stable")[:, :NAMED]
        for place, labels in enumerate(ranked.T):
            rows = np.flatnonzero((self.probabilities[nodes, labels] > 0.5) | (place == 0))
            yield rows, self._claims(nodes[rows], labels[rows]), worded(self._name, labels[rows])

    def _rows(self, nodes: Array) -> sparse.csr_array:
        """Return nodes x classes, with 1 for those that each node has, or is likely to have."""
        if not self._is_exclusive:
            return sparse.csr_array(self.probabilities[nodes] > 0.5)
        entries = np.ones(nodes.size), self.classes[nodes], np.arange(nodes.size + 1)
        return sparse.csr_array(entries, (nodes.size, len(self.columns)))

    def answers(self) -> list[Answers]:
        count, names = self.graph.node_count, self._names
        known, others = (counted(self._rows(n), n, count) for n in (self.known, self.predicted))
        unreachable = np.flatnonzero(self.statuses == "unreachable")
        others += counted(sparse.csr_array((unreachable.size, len(names))), unreachable, count)
        if self._is_exclusive:
            of_all, given = (known + others)[:, :-1], ("is {}", "are {}", "is not {}")
            likely = tuple(verb.format("predicted to be {}") for verb in given)
        else:
            of_all, given = None, ("has {}", "have {}", "lacks {}")
            likely = tuple(f"probably {verb}" for verb in given)
        classes = partial(ClassAnswers, names=names, of_all=of_all)
        return [
            classes(columns=known, adjective="known ", is_given=True, verbs=given),
            classes(columns=others, adjective="unlabelled ", is_given=False, verbs=likely),
        ]

    def introduce(self, node: int) -> str:
        if (status := self.statuses[node]) == "unreachable":
            return "unlabelled"
        if self._is_exclusive:
            return f"{status} to be {self._name(self.classes[node])}"
        return f"{'known' if status == 'known' else 'likely'} to have {self.answer(node)}"

    def base_rates(self, claims: Claims) -> list[str]:
        shares = self._rows(self.known).sum(axis=0) / self.known.size

        def say(own: int, rival: int) -> str:
            text = f"{share(shares[own])} of the known nodes"
            if not self._is_exclusive:
                return f"{text} have it" if shares[own] > 0.5 else ""
            other = (
                f" and {share(shares[rival])} are {self._name(rival)}" if shares.size > 2 else ""
            )
            return f"{text} are {self._name(own)}{other}" if shares[own] > shares[rival] else ""

        return worded(say, claims.subjects, claims.rivals)

    def terms(self, nodes: Array) -> dict[str, Array]:
        """After the sum, probabilities may have been flattened. That is a term of its own."""
        terms = super().terms(nodes)
        if not self._is_exclusive:
            return terms
        rest = np.log(self.probabilities[nodes].astype(np.float64) + 1e-300) - sum(terms.values())
        terms[CAUTION] = rest * (np.ptp(rest, axis=1, keepdims=True) > 1e-4)
        return {name: term - term.mean(axis=1, keepdims=True) for name, term in terms.items()}

    def centred_answers(self, nodes: Array) -> Array:
        usual = self.probabilities[self.known[:2000]].mean(axis=0)
        own = self.probabilities[nodes]
        return np.asarray(own - (1 / own.shape[1] if self._is_exclusive else usual))

    @cached_property
    def _names(self) -> list[str]:
        return [*map(quoted, self.columns)]

    def _name(self, number: int) -> str:
        return self._names[number]

    def answer(self, node: int) -> str:
        held = np.flatnonzero(self.probabilities[node] > 0.5)
        return ", ".join(map(self._name, held[:5])) or "no label"

    def headline(self, node: int) -> str:
        own, rival = self.classes[node], self._rivals(np.array([node]))[0]
        name, chances = repr(str(self.ids[node])), self.probabilities[node]
        first = f"{self._name(own)} ({percent(chances[own])})"
        if not self._is_exclusive:
            return f"The likeliest label of {name} is {first}."
        second = f"{self._name(rival)} ({percent(chances[rival])})"
        because = ", as rare classes count for more" if chances[rival] > chances[own] else ""
        return f"{name} is predicted to be {first}, and not {second}{because}."

    def sides(self, node: int, supports: dict[str, float]) -> list[str]:
        def size(support: float) -> str:
            return f"odds {_factor(support)}"

        parts = {
            "for": listed_evidence(supports, 1, size),
            "against": listed_evidence(supports, -1, size),
        }
        return [f"Evidence {title} it: {text}." for title, text in parts.items() if text]

    def weighed(self, node: int, supports: dict[str, float]) -> list[tuple[str, str]]:
        heading = f"Odds of {self._name(self.classes[node])}"
        if self._is_exclusive:
            heading += f" against {self._name(self._rivals(np.array([node]))[0])}"
        ranked = sorted(supports, key=lambda title: -supports[title])
        return [(heading, "Factor"), *((title, _factor(supports[title])) for title in ranked)]
