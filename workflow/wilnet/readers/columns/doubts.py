"""Columns of numbers that may not be measurements throughout."""

import re

import numpy as np

from wilnet.graph import Array

LIKE_AN_ID = "looks like an id, but is used as a number."
_FEWEST_IDS, _FAR = 20, 3
_NINES = re.compile(r"-9+|9{2,}")
_ID_NAME = re.compile(r"(?i:(^|[\W_])(id|key|uid|no|nr|index))$|[a-z]I[dD]$|^Unnamed: \d+$")


def about_numbers(name: str, numbers: Array) -> str | None:
    given = numbers[~np.isnan(numbers)]
    if given.size < 3:
        return None
    if marker := likely_marker(given):
        return (
            f"holds {marker}, far from its other values. If that means 'not known', give "
            f"--feature-missing={marker}"
        )
    is_counter = np.ptp(given) == given.size - 1 and given.min() in (0, 1)
    if (
        given.size >= _FEWEST_IDS
        and (is_counter or _ID_NAME.search(name))
        and not (given % 1).any()
        and np.unique(given).size == given.size
    ):
        return (
            f"{LIKE_AN_ID} Leave it out with --drop-features, or confirm it with "
            f"--feature-types {name}=number"
        )
    return None


def likely_marker(given: Array) -> str | None:
    """Nines far beyond the other values, or -1 well below positive ones."""
    for end in (given.min(), given.max()):
        text = f"{end:.0f}"
        if end % 1 or not (end == -1 or _NINES.fullmatch(text)):
            continue
        rest = given[given != end]
        if not rest.size or not np.ptp(rest):
            continue
        gap = np.abs(rest - end).min()
        if end != -1 and gap > _FAR * np.ptp(rest):
            return text
        if end < 0 <= rest.min() and np.unique(rest).size >= 10 and (gap > 2 or (rest % 1).any()):
            return text
    return None
