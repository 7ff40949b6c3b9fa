"""What all Numba kernels share: a safe cache, fixed widths, and a way on when Numba fails.

Numba refreshes a cached kernel only when the kernel's own file changes. After editing this
one or `intrinsics`, delete the `*.nbi` files under `__pycache__`.
"""

import pickle
import threading
import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np
from filelock import FileLock

from wilnet.errors import WilnetWarning
from wilnet.progress.stages import COMPILING, step

_LOCK_SECONDS = 60
_FAST_MATH = {"contract", "reassoc", "nsz", "nnan"}


def prefetch(block: Any, row: Any) -> None:
    """Tell the processor that this row of a 2-D array will be needed shortly."""


def add_row(sums: Any, sums_row: Any, block: Any, row: Any, scale: Any, width: Any) -> None:
    """Add scale * block[row] to sums[sums_row], in float32. `width` is from `fixed_width`."""
    for column in range(sums.shape[1]):
        sums[sums_row, column] += np.float32(scale) * block[row, column]


def fixed_width(columns: int, widest: int) -> tuple[int, ...]:
    """Return a tuple whose length tells the compiler the column count, to unroll its loops.

    Beyond `widest` the tuple is empty, and one general kernel serves every width.
    """
    return (0,) * columns if columns <= widest else ()


class Kernel:
    """A function compiled on first use, and cached on disk where that is possible.

    It is tried with `intrinsics`, then with Numba's public interface alone, and at last runs as
    plain Python. Unless it `is_exact`, sums may be reordered. Kernels cannot call each other.
    """

    def __init__(self, function: Callable[..., Any], *, is_exact: bool = False) -> None:
        self._function = function
        fastmath = False if is_exact else _FAST_MATH
        self._options = {"nogil": True, "error_model": "numpy", "fastmath": fastmath}
        self._ready: dict[tuple[object, ...], Any] = {}
        self._lock, self._failure = threading.Lock(), ""

    def __call__(self, *arguments: Any) -> Any:
        if (compiled := self.compiled(arguments)) is not None:
            return compiled(*arguments)
        warnings.warn(
            f"Numba does not work here ({self._failure}), so wilnet is far slower than it could "
            "be. Install a Numba that suits this Python and NumPy.",
            WilnetWarning,
            stacklevel=1,
        )
        return self._function(*arguments)

    def compiled(self, arguments: tuple[Any, ...]) -> Any:
        """Return the function compiled for arguments of these types, or None if Numba cannot."""
        key = tuple(map(_kind, arguments))
        if key not in self._ready:
            with self._lock:
                if key not in self._ready:
                    self._ready[key] = self._compile(arguments)
        return self._ready[key]

    def _compile(self, arguments: tuple[Any, ...]) -> Any:
        own: Any = self._function
        for helpers in (_tuned_helpers, _plain_helpers):
            try:
                function = FunctionType(own.__code__, own.__globals__ | helpers())
                with _announcing():
                    return _compiled(function, arguments, self._options)
            except Exception as error:
                self._failure = f"{type(error).__name__}: {error}".splitlines()[0]
        return None


def kernel(function: Callable[..., Any]) -> Any:
    return Kernel(function)


def _tuned_helpers() -> dict[str, Any]:
    from wilnet.numerics import intrinsics

    return {"prefetch": intrinsics.prefetch, "add_row": intrinsics.add_row}


def _plain_helpers() -> dict[str, Any]:
    import numba

    return {each.__name__: numba.njit(inline="always")(each) for each in (prefetch, add_row)}


def _compiled(function: Callable[..., Any], arguments: tuple[Any, ...], options: Any) -> Any:
    """Numba numbers its cache files, so two processes that compile different signatures at once
    could claim the same file: hence the lock."""
    import numba

    signature = tuple(map(numba.typeof, arguments))
    # No writable folder, another user's files, no locks, a full disk: all cost only time.
    with suppress(Exception):
        cached = numba.njit(cache=True, **options)(function)
        lock = Path(cached.stats.cache_path) / f"{function.__name__}.lock"
        with FileLock(lock, timeout=_LOCK_SECONDS, mode=0o666):
            try:
                cached.compile(signature)
            except (EOFError, pickle.UnpicklingError):
                cached.recompile()  # which empties the damaged cache
                cached.compile(signature)
        return cached
    uncached = numba.njit(**options)(function)
    uncached.compile(signature)
    return uncached


def _announcing() -> AbstractContextManager[Any]:
    """Say so when Numba compiles, and not when it loads from its cache."""
    try:
        from numba.core import event

        class Announcer(event.Listener):  # type: ignore[misc]
            def on_start(self, _: object) -> None:
                step(COMPILING)

            def on_end(self, _: object) -> None:
                pass

        return event.install_listener("numba:compile", Announcer())
    except Exception:
        return nullcontext()


def _kind(value: Any) -> object:
    """Tell apart all that `numba.typeof` does, in a fraction of its time."""
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.num
    return len(value) if isinstance(value, tuple) else type(value)
