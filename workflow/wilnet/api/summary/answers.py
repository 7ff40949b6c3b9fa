"""The findings that classes and numbers share."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from wilnet.api.results.base import NodeResult
from wilnet.api.summary.findings import Finding, caution, detail
from wilnet.errors import count_of, quote_some
from wilnet.methods.auto import bases


def answer(result: NodeResult, verb: str, description: str | None) -> Iterator[Finding]:
    """Yield how many nodes were predicted, with a `description` of them, and how many were not."""
    network, kind = result.network, "node" if result.chosen.all() else "chosen node"
    if network is not None and network.only is not None:
        known = np.sum(network.only & (network.classes >= 0))
        yield Finding(
            f"What follows is about the {count_of(int(network.only.sum()), 'chosen node')} alone "
            f"({known:,} known). The table has all nodes."
        )
    if count := int(result.is_counted.sum()):
        yield Finding(
            f"{verb.removesuffix('e').title()}ed {count_of(count, 'node')}: {description}."
        )
    else:
        yield Finding(f"Nothing to {verb}: every {kind} is known already, or unreachable.")


def unreachable(result: NodeResult) -> Finding:
    """Count the nodes that the table leaves blank, and name the chosen ones first."""
    chosen = result.chosen[result.status == "unreachable"]
    if chosen.empty:
        return Finding("Unreachable nodes: none.")
    nodes = chosen.sort_values(ascending=False, kind="stable").index
    among = "" if result.chosen.all() else f"; {chosen.sum() or 'none'} of them chosen"
    listed = f"{count_of(len(nodes), 'node')} ({quote_some(nodes)}){among}"
    return caution(f"Unreachable from any label, so left blank: {listed}.", is_detail=False)


def rests_on(shares: Mapping[str, float]) -> Finding:
    ranked = sorted(shares.items(), key=lambda item: -item[1])
    parts = [f"{bases.title(basis)} ({share:.0%})" for basis, share in ranked[:4] if share >= 0.05]
    return detail(f"It rests on: {'; '.join(parts)}.")


def label_noise(doubt: pd.Series, what: str) -> Iterator[Finding]:
    if len(doubtful := doubt.index[doubt > 0.5]):
        yield Finding(
            f"The rest of the data contradicts {len(doubtful):,} of {len(doubt):,} {what} tested: "
            f"{quote_some(doubtful)}. They are kept as given. With --doubt, the table has each "
            "one's probability of being wrong."
        )
