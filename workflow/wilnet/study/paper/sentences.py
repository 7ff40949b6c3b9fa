"""The findings that open the report."""

from collections.abc import Iterator

import pandas as pd

from wilnet.study.paper import verdicts
from wilnet.study.paper.claims import CLAIMS

_PHRASES = {
    verdicts.HOLDS: ("holds", "hold"),
    verdicts.IN_PART: ("holds in part", "hold in part"),
    verdicts.FAILS: ("does not hold", "do not hold"),
    verdicts.OPEN: ("is undecided", "are undecided"),
    verdicts.TOO_FEW: ("was not judged", "were not judged"),
}


def claim_sentences(claims: pd.DataFrame) -> Iterator[str]:
    """Say how many claims hold, and how many the selection leaves out."""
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


def calibration_sentences(calibration: pd.DataFrame) -> Iterator[str]:
    """Say how far the confidence of `auto` is off."""
    errors = calibration.query("method == 'auto'").set_index("experiment")["calibration_error"]
    if len(errors):
        yield (
            f"Pooled over replicates, the confidence of auto is off by {100 * errors.min():.1f} to "
            f"{100 * errors.max():.1f} points, and most in the experiment {errors.idxmax()}."
        )
