"""The findings that open the report."""

from collections.abc import Iterator

import pandas as pd

from wilnet.study.paper import verdicts
from wilnet.study.paper.claims import CLAIMS, Evidence

_PHRASES = {
    verdicts.HOLDS: ("holds", "hold"),
    verdicts.IN_PART: ("holds in part", "hold in part"),
    verdicts.FAILS: ("does not hold", "do not hold"),
    verdicts.OPEN: ("is undecided", "are undecided"),
    verdicts.TOO_FEW: ("was not judged", "were not judged"),
}


def sentences(evidence: Evidence, claims: pd.DataFrame, calibration: pd.DataFrame) -> Iterator[str]:
    counts = claims["verdict"].value_counts()
    if set(counts.index) - {verdicts.TOO_FEW}:
        parts = [
            f"{counts[v]} {words[int(counts[v] > 1)]}"
            for v, words in _PHRASES.items()
            if v in counts
        ]
        listed = " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
        yield f"Of {len(claims)} claim{'s' * (len(claims) > 1)}, {listed}."
    if left_out := len(CLAIMS) - len(claims):
        yield (
            f"This report leaves out {left_out if len(claims) else 'all'} of the paper's "
            f"{len(CLAIMS)} claims, because the selected methods and experiments cannot judge them."
        )
    yield from _ranking(evidence, "simulations", evidence.simulations)
    yield from _ranking(evidence, "data sets", evidence.datasets)
    errors = calibration.query("method == 'auto'").set_index("experiment")["calibration_error"]
    if len(errors):
        yield (
            f"Pooled over replicates, the confidence of auto is off by {100 * errors.min():.1f} to "
            f"{100 * errors.max():.1f} points, and most in the experiment {errors.idxmax()}."
        )


def _ranking(evidence: Evidence, kind: str, experiments: list[str]) -> Iterator[str]:
    scores = evidence.scores[evidence.scores["experiment"].isin(experiments)]
    each = 100 * scores.groupby(["method", "experiment"])["accuracy"].mean()
    means = each.groupby("method").mean()
    oracles = [method for method in means.index if method in evidence.oracles]
    ranked = means.drop(oracles).sort_values(ascending=False, kind="stable")
    if ranked.empty:
        return
    best = str(ranked.index[0])
    where = evidence.titles[experiments[0]] if len(experiments) == 1 else f"the {kind}"
    text = (
        f"On {where}, the most accurate method is {evidence.methods[best]['title']}, "
        f"at {ranked[best]:.1f}% on average"
    )
    if (focus := evidence.focus) in ranked and best != focus:
        place = int((ranked > ranked[focus]).sum()) + 1
        title = evidence.methods[focus]["title"]
        text += f"; {title} reaches {ranked[focus]:.1f}% and ranks {place} of {len(ranked)}"
    if oracles:
        text += f". An oracle told the true parameters reaches {means[oracles[0]]:.1f}%"
    yield text + "."
