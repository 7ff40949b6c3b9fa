"""No option is ignored in silence: whichever no reader has looked at draws a warning."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from typing import Any

from wilnet.errors import warn
from wilnet.options import InputOptions

# These ask for what a format without weights or text does anyway.
_HARMLESS = ("unweighted", "encoding")


@contextmanager
def watched(options: InputOptions) -> Iterator[InputOptions]:
    seen = set(_HARMLESS)

    class Watched(InputOptions):
        def __getattribute__(self, name: str) -> Any:
            seen.add(name)
            return super().__getattribute__(name)

    yield Watched(**vars(options))
    for name in asked(options):
        if name not in seen:
            warn(f"--{name.replace('_', '-')} has no effect with these files and options.")


def asked(options: InputOptions) -> dict[str, Any]:
    return {
        name: value
        for name, value in vars(options).items()
        if not (value is None or value is getattr(InputOptions, name))
        and (not isinstance(value, list | tuple | dict) or value)
    }


def changed(options: InputOptions, **changes: Any) -> InputOptions:
    """Unlike `dataclasses.replace`, this looks at no option."""
    other = copy(options)
    vars(other).update(changes)
    return other
