"""Say whether a run reproduces the kept results, and where it differs."""

from collections.abc import Sequence

import pandas as pd

from wilnet.errors import WilnetError

# About a tenth of the narrowest kept interval. docs/study.md says why runs differ at all.
TOLERANCE = 1e-4
_CELL = ["experiment", "method"]
_MOST_LISTED = 20  # the terminal shows only the end of a failed job's log


def run(
    *, tables: list[str], kept: list[str], paper_methods: Sequence[str], changed_keys: Sequence[str]
) -> None:
    """Compare this run's leaderboard and claims with the kept ones."""
    if changed_keys:
        raise WilnetError(
            f"verify compares a run of the shipped config, but this one changes "
            f"{', '.join(changed_keys)}. Undo that. To verify a part of the study, use `select`."
        )
    board, claims, kept_board, kept_claims = map(_read, [*tables, *kept])
    means = board.merge(kept_board, on=_CELL, suffixes=("", "_kept"))
    verdicts = claims.merge(kept_claims, on="claim", suffixes=("", "_kept"))
    if means.empty:
        raise WilnetError(
            "This run has none of the kept experiments and methods. Run the shipped config."
        )
    gaps = (means["mean"] - means["mean_kept"]).abs()
    is_same = gaps <= TOLERANCE
    changed = verdicts[verdicts["verdict"] != verdicts["verdict_kept"]]
    differences = [
        f"Claim {row['claim']}: {row['verdict']!r}, where {row['verdict_kept']!r} is kept."
        for row in changed.to_dict("records")
    ] + [
        f"{row['method']} on {row['experiment']}: {row['mean']:.4%}, where "
        f"{row['mean_kept']:.4%} is kept."
        for row in means.loc[gaps[~is_same].sort_values(ascending=False).index].to_dict("records")
    ]
    counts = (
        f"Of {len(kept_board)} kept accuracies, this run has {len(means)}, and {is_same.sum()} "
        f"agree to {100 * TOLERANCE:g} point."
    )
    if len(verdicts):
        counts += (
            f" Of {len(kept_claims)} kept verdicts, it has {len(verdicts)}, and "
            f"{len(verdicts) - len(changed)} agree."
        )
    if differences:
        is_paper = len(changed) or means.loc[~is_same, "method"].isin(paper_methods).any()
        headline = (
            "The paper's study was NOT reproduced."
            if is_paper
            else "The paper's methods agree with the kept results, but another method does NOT."
        )
        more = [f"And {len(differences) - _MOST_LISTED} more."] * (len(differences) > _MOST_LISTED)
        advice = "Differences are to be expected if config.yaml or a method has been edited."
        raise WilnetError("\n".join([headline, counts, *differences[:_MOST_LISTED], *more, advice]))
    is_whole = (len(means), len(verdicts)) == (len(kept_board), len(kept_claims))
    headline = "The paper's study" if is_whole else "The part of the study that was run"
    lines = [f"{headline} was reproduced.", counts]
    if gaps.max() > 0:
        experiment, method = means[_CELL].iloc[int(gaps.argmax())]
        lines += [f"The largest gap is {100 * gaps.max():.4f} point, for {method} on {experiment}."]
    print("\n".join(lines))


def _read(path: str) -> pd.DataFrame:
    try:
        return pd.read_table(path, dtype=dict.fromkeys(_CELL, str), keep_default_na=False)
    except ValueError as error:
        raise WilnetError(
            f"Cannot read {path}: {error}. Restore it, or delete it and run again."
        ) from None
