"""Checks of the numbers that users pass to methods and to the model."""

import math
from collections.abc import Hashable
from numbers import Integral, Real

from wilnet.errors import WilnetError


def check_number(
    name: str, value: object, low: float = 0, high: float = math.inf, *, strict: bool = False
) -> None:
    """Require a finite number in [low, high], or in (low, high) if `strict`."""
    if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
        number = float(value)
        if low < number < high or (not strict and number in (low, high)):
            return
    if high == math.inf:
        bounds = f"above {low:g}" if strict else f"of at least {low:g}"
    else:
        bounds = f"{'strictly between' if strict else 'between'} {low:g} and {high:g}"
    raise WilnetError(f"{name} must be a number {bounds}, not {value!r}.")


def check_count(name: str, value: object, low: int = 1) -> None:
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < low:
        raise WilnetError(f"{name} must be a whole number of at least {low}, not {value!r}.")


def check_switch(name: str, value: object) -> None:
    """Refuse what is neither true nor false, such as the text "False", which counts as true."""
    if not (value is None or (isinstance(value, Hashable) and value in (True, False))):
        raise WilnetError(f"{name} must be True or False, not {value!r:.60}.")
