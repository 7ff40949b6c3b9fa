"""Sources of data, one in each file. A source returns a labelled network:

    def source(**parameters) -> Instance

A generator also takes a `seed`, and is drawn anew for each replicate. Its parameters are under
`$defs.generators` in the schema. Any other source is read once, and is a value of `builtin` there.
`files` reads the networks that are in files, and `function` calls a generator of the user's.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

from wilnet.study.registry import Registry

if TYPE_CHECKING:
    from wilnet.study.store import Instance

SOURCES: "Registry[Callable[..., Instance]]" = Registry(__name__, __path__)
