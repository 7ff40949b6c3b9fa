"""What classes and numbers each need to be explained."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from wilnet.api.explaining import CAUTION, NAMED, NOTICEABLE, Explainer
from wilnet.api.wording import amount, percent
from wilnet.graph import Array
from wilnet.solvers.scale import Scale


def _listed(supports: dict[str, float], sign: int, size: Callable[[float], str]) -> str:
    least = NOTICEABLE * sum(map(abs, supports.values()))
    ranked = sorted(supports, key=lambda name: -sign * supports[name])[: NAMED + (sign > 0)]
    return "; ".join(f"{n} ({size(supports[n])})" for n in ranked if sign * supports[n] > least)


@dataclass(eq=False, kw_only=True)
class ClassExplainer(Explainer):
    probabilities: Array
    classes: Array  # by node; of several labels, the likeliest

    @property
    def _is_exclusive(self) -> bool:
        return self.network.memberships is None

    def _rivals(self, nodes: Array) -> Array:
        others = self.probabilities[nodes].copy()
        others[np.arange(nodes.size), self.classes[nodes]] = -1
        return np.asarray(others.argmax(axis=1))

    def directions(self, nodes: Array) -> Array:
        ones = np.eye(len(self.columns), dtype=np.float32)
        return np.asarray(
            ones[self.classes[nodes]] - self._is_exclusive * ones[self._rivals(nodes)]
        )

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

    def _name(self, number: int) -> str:
        return repr(str(self.columns[number])[:60])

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
        because = ", as rare classes count for more" * bool(chances[rival] > chances[own])
        return f"{name} is predicted to be {first}, and not {second}{because}."

    def sides(self, node: int, supports: dict[str, float]) -> list[str]:
        def size(support: float) -> str:
            factor = float(f"{np.exp(min(abs(support), 14)):.2g}")
            return f"odds {'×÷'[support < 0]}{amount(factor, 2) if factor < 1e6 else '1,000,000+'}"

        parts = {"For it": _listed(supports, 1, size), "Against it": _listed(supports, -1, size)}
        return [f"{title}: {text}." for title, text in parts.items() if text]


@dataclass(eq=False, kw_only=True)
class ValueExplainer(Explainer):
    values: Array
    scale: Scale  # on which they were learned

    @property
    def _usual(self) -> Array:
        return np.asarray(next(iter(self.found.terms.values()))[0], dtype=np.float64)

    def directions(self, nodes: Array) -> Array:
        return np.where(self.centred_answers(nodes) < 0, -1.0, 1.0)

    def centred_answers(self, nodes: Array) -> Array:
        scores = np.nan_to_num(self.scale.transform(self.values[nodes, None]) - self._usual)
        return np.asarray(scores.clip(-3, 3))

    def terms(self, nodes: Array) -> dict[str, Array]:
        """In the user's unit. On a logarithmic scale, they share the distance from the usual."""
        (first, _), *others = super().terms(nodes).items()
        usual, total = self.scale.inverse_transform(self._usual), sum(term for _, term in others)
        step = self.scale.inverse_transform(self._usual + 1e-4) - usual
        slope = step / 1e-4 * np.ones((nodes.size, 1))
        np.divide(self.values[nodes, None] - usual, total, out=slope, where=np.abs(total) > 1e-4)
        return {first: np.tile(usual, (nodes.size, 1))} | {n: term * slope for n, term in others}

    def counted(self, supports: Array) -> Array:
        return supports * (np.arange(len(supports)) > 0)[:, None]

    def _digits(self, values: Any) -> Any:
        """Enough to tell a value from the others."""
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
        estimate = f"{self.answer(node)} {self.network.value_unit}".rstrip()
        mean = "on a logarithmic scale, " * self.scale.is_logarithmic + "the known values' mean"
        return f"{str(self.ids[node])!r} is estimated at {estimate}; {mean} is {usual}."

    def sides(self, node: int, supports: dict[str, float]) -> list[str]:
        sign = self.directions(np.array([node]))[0, 0]
        changes = {name: sign * support for name, support in list(supports.items())[1:]}

        def size(change: float) -> str:
            return f"{'+−'[bool(change < 0)]}{amount(abs(change), 2)}"

        parts = {"Raising it": _listed(changes, 1, size), "Lowering it": _listed(changes, -1, size)}
        return [f"{title}: {text}." for title, text in parts.items() if text]
