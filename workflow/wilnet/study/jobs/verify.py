"""Say whether a run reproduces the kept results, and where it differs."""

from collections.abc import Sequence

import pandas as pd

from wilnet.errors import WilnetError
from wilnet.study.metrics import METRICS

# About a tenth of the narrowest kept interval. docs/study.md says why runs differ at all.
TOLERANCE = 1e-4
_KEYS = ("experiment", "method", "group", "sweep", "value", "breakdown", "subgroup", "metric")
_MOST_LISTED = 20  # the terminal shows only the end of a failed job's log


def run(
    *, tables: list[str], kept: list[str], paper_methods: Sequence[str], changed_keys: Sequence[str]
) -> None:
    """Compare each of this run's tables with the kept one in the same place of the list.

    `paper_methods` is empty unless the kept results are those of the shipped study.
    """
    if changed_keys:
        raise WilnetError(
            f"verify compares a run of the shipped config, but this one changes "
            f"{', '.join(changed_keys)}. Undo that. To verify a part of the study, use `select`, "
            "and for a study of your own, give `kept_results`."
        )
    pairs = [(_read(own), _read(theirs)) for own, theirs in zip(tables, kept, strict=True)]
    means = _joined([pair for pair in pairs if "mean" in pair[1]], "mean")
    verdicts = _joined([pair for pair in pairs if "verdict" in pair[1]], "verdict")
    shared, judged = means.dropna(subset="own"), verdicts.dropna(subset="own")
    if shared.empty:
        raise WilnetError(
            "This run has none of the kept experiments and methods. Check the config."
        )

    own, theirs = shared["own"].astype(float), shared["kept"].astype(float)
    shared = shared.assign(gap=(own - theirs).abs() / theirs.abs().clip(lower=1))
    differing = shared[shared["gap"] > TOLERANCE].sort_values("gap", ascending=False)
    changed = judged[judged["own"] != judged["kept"]]
    counts = (
        f"Of {len(means):,} kept scores, this run has {len(shared):,}, and "
        f"{len(shared) - len(differing):,} agree to {100 * TOLERANCE:g} point."
    )
    if len(judged):
        counts += (
            f" Of {len(verdicts)} kept verdicts, it has {len(judged)}, and "
            f"{len(judged) - len(changed)} agree."
        )
    study = "The paper's study" if paper_methods else "The study"
    if len(differing) or len(changed):
        headline = f"{study} was NOT reproduced."
        if paper_methods and changed.empty and not differing["method"].isin(paper_methods).any():
            headline = (
                "The paper's methods agree with the kept results, but another method does NOT."
            )
        raise WilnetError("\n".join([headline, counts, *_listed(pd.concat([changed, differing]))]))

    is_whole = (len(shared), len(judged)) == (len(means), len(verdicts))
    print(
        f"{study if is_whole else 'The part of the study that was run'} was reproduced.\n{counts}"
    )
    if (largest := shared.iloc[int(shared["gap"].argmax())])["gap"] > 0:
        print(f"The largest gap is {100 * largest['gap']:.4f} point, for {largest['name']}.")


def _joined(pairs: list[tuple[pd.DataFrame, pd.DataFrame]], column: str) -> pd.DataFrame:
    """Return each kept row's `name`, its `kept` value, and the run's `own` value if it has one."""
    pieces = [pd.DataFrame(columns=["name", "method", "own", "kept"])]
    for own, kept in pairs:
        keys = [key for key in (*_KEYS, "claim") if key in own and key in kept]
        own = own[[*keys, column]].rename(columns={column: "own"})
        both = kept[[*keys, column]].rename(columns={column: "kept"}).merge(own, "left", keys)
        if "metric" in both:  # time and memory never repeat
            costs = [
                name for name in set(both["metric"]) if name in METRICS and METRICS[name].is_cost
            ]
            both = both[~both["metric"].isin(costs)]
        pieces.append(both.assign(name=[_name(row) for _, row in both.iterrows()]))
    return pd.concat(pieces, ignore_index=True)


def _name(row: pd.Series) -> str:
    if "claim" in row:
        return f"Claim {row['claim']}"
    details = " ".join(filter(None, (row.get(key) for key in _KEYS[2:])))
    return f"{row['method']} on {row['experiment']}" + (f" ({details})" if details else "")


def _listed(differences: pd.DataFrame) -> list[str]:
    lines = [
        f"{row['name']}: {row['own']}, where {row['kept']} is kept."
        for row in differences[:_MOST_LISTED].to_dict("records")
    ]
    if len(differences) > _MOST_LISTED:
        lines.append(f"And {len(differences) - _MOST_LISTED:,} more.")
    return [*lines, "Differences are to be expected if the config or a method has been edited."]


def _read(path: str) -> pd.DataFrame:
    try:
        return pd.read_table(path, dtype=str, keep_default_na=False)
    except ValueError as error:
        raise WilnetError(
            f"Cannot read {path}: {error}. Restore it, or delete it and run again."
        ) from None
