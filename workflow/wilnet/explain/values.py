"""Explain an estimated number."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wilnet.data.targets import Numbers
from wilnet.explain.explainer import Explainer, listed_evidence
from wilnet.explain.reasons.neighbours import Answers, NumberAnswers, counted
from wilnet.explain.reasons.statistics import Claims
from wilnet.graph import Array
from wilnet.solvers.scale import Scale
from wilnet.wording import amount


def _change(change: float) -> str:
    return ("−" if change < 0 else "+") + amount(abs(change), 2)


@dataclass(eq=False, kw_only=True)
class ValueExplainer(Explainer):
    values: Array
    scale: Scale  # on which they were learned

    @property
    def columns(self) -> pd.Index:
        return pd.Index(["value"])

    @property
    def _usual(self) -> Array:
        return np.asarray(next(iter(self.found.terms.values()))[0], dtype=np.float64)

    def claims(self, nodes: Array) -> Claims:
        """An estimate claims that a value is above the usual one, or below it."""
        first = np.zeros(nodes.size, np.intp)
        return Claims(nodes, np.where(self.centred_answers(nodes) < 0, -1.0, 1.0), first, first)

    def answers(self) -> list[Answers]:
        return [
            NumberAnswers(
                columns=counted(self.values[nodes, None], nodes, self.graph.node_count),
                adjective=adjective,
                scale=self.scale,
                is_given=nodes is self.known,
                typical=float(np.median(self.values[self.known])),
                amount=self.amount,
                rounded=self.rounded,
            )
            for nodes, adjective in ((self.known, "known "), (self.predicted, "estimated "))
        ]

    def introduce(self, node: int) -> str:
        if (status := self.statuses[node]) == "unreachable":
            return "not known"
        return f"{'known to be' if status == 'known' else 'estimated at'} {self.answer(node)}"

    def centred_answers(self, nodes: Array) -> Array:
        scores = np.nan_to_num(self.scale.transform(self.values[nodes, None]) - self._usual)
        return np.asarray(scores.clip(-3, 3))

    def terms(self, nodes: Array) -> dict[str, Array]:
        """Return the terms in the user's unit. Logarithmic ones share the gap from the usual."""
        (first, _), *others = super().terms(nodes).items()
        usual, total = self.scale.inverse_transform(self._usual), sum(term for _, term in others)
        step = self.scale.inverse_transform(self._usual + 1e-4) - usual
        slope = step / 1e-4 * np.ones((nodes.size, 1))
        np.divide(self.values[nodes, None] - usual, total, out=slope, where=np.abs(total) > 1e-4)
        return {first: np.tile(usual, (nodes.size, 1))} | {n: term * slope for n, term in others}

    def _digits(self, values: Any) -> Any:
        """Return enough digits to tell a value from the others."""
        far = np.abs(values) / self.scale.std * (not self.scale.is_logarithmic)
        return 3 + np.floor(np.log10(far / 5 + 1))

    def rounded(self, values: Any) -> Any:
        sizes = np.floor(np.log10(np.abs(values).clip(1e-200)))
        step = 10 ** (sizes + 1 - self._digits(values))
        return np.rint(values / step) * step

    def amount(self, value: float) -> str:
        return amount(self.rounded(value), int(self._digits(value)))

    def answer(self, node: int) -> str:
        value = self.values[node]
        is_short = self.statuses[node] == "known" and float(f"{value:.8g}") == value
        return f"{value:,.8g}" if is_short else self.amount(value)

    def headline(self, node: int) -> str:
        usual = self.amount(self.scale.inverse_transform(self._usual)[0])
        estimate = f"{self.answer(node)} {self.dataset.target.narrowed(Numbers).unit}".rstrip()
        mean = "the known values' mean"
        if self.scale.is_logarithmic:
            mean = f"on a logarithmic scale, {mean}"
        return f"{str(self.ids[node])!r} is estimated at {estimate}; {mean} is {usual}."

    def _changes(self, node: int, supports: dict[str, float]) -> dict[str, float]:
        sign = self.claims(np.array([node])).signs[0]
        return {name: sign * support for name, support in supports.items()}

    def sides(self, node: int, supports: dict[str, float]) -> list[str]:
        changes = dict(list(self._changes(node, supports).items())[1:])
        parts = {
            "raising": listed_evidence(changes, 1, _change),
            "lowering": listed_evidence(changes, -1, _change),
        }
        return [f"Evidence {title} it: {text}." for title, text in parts.items() if text]

    def weighed(self, node: int, supports: dict[str, float]) -> list[tuple[str, str]]:
        (first, usual), *others = self._changes(node, supports).items()
        rows = [(title, _change(c)) for title, c in sorted(others, key=lambda own: -abs(own[1]))]
        first += ", on a logarithmic scale" if self.scale.is_logarithmic else ""
        return [("What the estimate adds up from", "Amount"), (first, self.amount(usual)), *rows]
