"""A summary as data: findings in sections, and the figures behind them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import singledispatch
from html import escape
from typing import Any

_CAUTION_STYLE = "border-left: 4px solid #E69F00; padding-left: 0.6em; font-weight: 600"


@dataclass(frozen=True)
class Finding:
    """One statement of a summary.

    Attributes
    ----------
    text : str
        One or more whole sentences.
    is_detail : bool
        Whether it adds to the finding before it.
    is_caution : bool
        Whether it limits what the answer can be used for.
    """

    text: str
    is_detail: bool = False
    is_caution: bool = False


def detail(text: str) -> Finding:
    """Return a finding that adds to the one before it."""
    return Finding(text, is_detail=True)


def caution(text: str, *, is_detail: bool = True) -> Finding:
    """Return a finding that limits what the answer can be used for."""
    return Finding(text, is_detail, is_caution=True)


class Summary:
    """What was read and found, and how far it can be trusted. It prints as the command's does.

    Attributes
    ----------
    sections : dict
        Lists of `Finding` by topic: "reading", "method", "answer", "shares" (for numbers, the
        mean and the total), "shortlist", "reach", "shift" (how the known nodes differ from the
        others), "performance", "baseline" (whether it beats guessing), "recall", "coverage" and
        "label noise". A topic without findings is left out.
    figures : dict
        The main numbers behind them, such as "expected_accuracy" and "baseline_accuracy".
    """

    def __init__(
        self, sections: Mapping[str, Iterable[Finding]], figures: Mapping[str, Any]
    ) -> None:
        found = {topic: list(findings) for topic, findings in sections.items()}
        self.sections = {topic: findings for topic, findings in found.items() if findings}
        self.figures = dict(figures)

    @property
    def findings(self) -> list[Finding]:
        """All findings, in order."""
        return [each for findings in self.sections.values() for each in findings]

    @property
    def cautions(self) -> list[str]:
        """The texts of the findings that limit the answer."""
        return [each.text for each in self.findings if each.is_caution]

    @property
    def headline(self) -> list[str]:
        """The answer and how good it is, without the details."""
        topics = "answer", "shares", "performance"
        found = [each for topic in topics for each in self.sections.get(topic, ())]
        return [each.text for each in found if not (each.is_detail or each.is_caution)]

    def __repr__(self) -> str:
        return "\n".join(("  " if each.is_detail else "") + each.text for each in self.findings)

    def __contains__(self, text: str) -> bool:
        return text in repr(self)

    def to_html(self) -> str:
        """Return the summary as a fragment of HTML, with its cautions marked."""
        paragraphs = [
            f'<p style="margin: 0.25em 0 0.25em {1.5 if each.is_detail else 0}em; '
            f'{_CAUTION_STYLE if each.is_caution else ""}">{escape(each.text)}</p>'
            for each in self.findings
        ]
        # Notebooks would otherwise set text between dollar signs as mathematics.
        return f'<div class="summary tex2jax_ignore mathjax_ignore">{"".join(paragraphs)}</div>'

    _repr_html_ = to_html


@singledispatch
def summary_of(result: Any, *, evaluate: bool) -> Summary:
    """Return a result's summary. Each task's `summary` module registers its own function.

    Without `evaluate`, it leaves out what would take running the method again.
    """
    raise NotImplementedError(type(result))
