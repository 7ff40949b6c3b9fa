"""What all Numba kernels share: a safe cache, fixed widths and prefetching.

Numba refreshes a cached kernel only when the kernel's own file changes. After editing this
one, delete the `*.nbi` files under `__pycache__`.
"""

import pickle
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import numba
import numpy as np
from filelock import FileLock
from llvmlite import ir
from numba.core import cgutils, event, types
from numba.extending import intrinsic

from wilnet.support.stages import COMPILING, step

_LOCK_SECONDS = 60
_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc", "nsz", "nnan"},
}


class _Announcer(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        step(COMPILING)

    def on_end(self, _: object) -> None:
        pass


class Kernel:
    """A function compiled on first use, and cached on disk where that is possible.

    Numba numbers its cache files, so two processes that compile different signatures at
    once could claim the same file: hence the lock. Kernels cannot call each other.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._ready: dict[tuple[object, ...], Any] = {}
        self._lock = threading.Lock()

    def __call__(self, *arguments: Any) -> Any:
        key = tuple(map(_kind, arguments))
        if key not in self._ready:
            with self._lock, event.install_listener("numba:compile", _Announcer()):
                self._ready[key] = self._compile(tuple(map(numba.typeof, arguments)))
        return self._ready[key](*arguments)

    @cached_property
    def _cached(self) -> Any:
        return numba.njit(cache=True, **_OPTIONS)(self._function)

    @cached_property
    def _uncached(self) -> Any:
        return numba.njit(**_OPTIONS)(self._function)

    def _compile(self, signature: tuple[Any, ...]) -> Any:
        # No writable folder, another user's files, no locks, a full disk: all cost only time.
        with suppress(Exception):
            lock = Path(self._cached.stats.cache_path) / f"{self._function.__name__}.lock"
            with FileLock(lock, timeout=_LOCK_SECONDS, mode=0o666):
                try:
                    self._cached.compile(signature)
                except (EOFError, pickle.UnpicklingError):
                    self._cached.recompile()  # which empties the damaged cache
                    self._cached.compile(signature)
            return self._cached
        return self._uncached


def kernel(function: Callable[..., Any]) -> Any:
    return Kernel(function)


def _kind(value: Any) -> object:
    """Tells apart all that `numba.typeof` does, in a fraction of its time."""
    if isinstance(value, np.ndarray):
        return value.dtype, value.ndim, value.flags.num
    return len(value) if isinstance(value, tuple) else type(value)


def fixed_width(columns: int, widest: int) -> tuple[int, ...]:
    """A tuple whose length tells the compiler the column count, so that it unrolls the loops.

    Beyond `widest` the tuple is empty, and one general kernel serves every width.
    """
    return (0,) * columns if columns <= widest else ()


def _row(context: Any, builder: Any, kinds: Any, arguments: Any) -> tuple[Any, Any]:
    """The address and the length of row `arguments[1]` of the 2-D array `arguments[0]`."""
    array = context.make_array(kinds[0])(context, builder, arguments[0])
    index = [context.cast(builder, arguments[1], kinds[1], types.intp), cgutils.intp_t(0)]
    pointer = cgutils.get_item_pointer(context, builder, kinds[0], array, index)
    return pointer, builder.extract_value(array.shape, 1)


@intrinsic
def prefetch(typing_context: Any, block: Any, row: Any) -> Any:
    """Ask the processor to load a row of a 2-D array that will be needed shortly."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word = ir.IntType(32)
        function = cgutils.get_or_insert_function(
            builder.module,
            ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word]),
            "llvm.prefetch.p0",
        )
        pointer, _ = _row(context, builder, signature.args, arguments)
        address = builder.bitcast(pointer, cgutils.voidptr_t)
        builder.call(function, [address, word(0), word(3), word(1)])
        return context.get_dummy_value()

    return types.void(block, row), generate


@intrinsic
def add_row(
    typing_context: Any, sums: Any, sums_row: Any, block: Any, row: Any, scale: Any, width: Any
) -> Any:
    """sums[sums_row] += scale * block[row] in float32; one vector operation at a fixed width.

    Numba unrolls a loop of fixed length into scalar instructions, which is far slower.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        target, length = _row(context, builder, signature.args, arguments)
        source, _ = _row(context, builder, signature.args[2:], arguments[2:])

        def add(target: Any, source: Any, scale: Any) -> None:
            scaled = builder.fmul(scale, builder.load(source, align=4))
            builder.store(builder.fadd(builder.load(target, align=4), scaled), target, align=4)

        if len(width):
            vector = ir.VectorType(ir.FloatType(), len(width))
            scales = vector(ir.Undefined)
            for lane in range(len(width)):
                scales = builder.insert_element(scales, arguments[4], ir.IntType(32)(lane))
            target, source = (builder.bitcast(p, vector.as_pointer()) for p in (target, source))
            add(target, source, scales)
        else:
            with cgutils.for_range(builder, length) as loop:
                add(
                    builder.gep(target, [loop.index]),
                    builder.gep(source, [loop.index]),
                    arguments[4],
                )
        return context.get_dummy_value()

    return types.void(sums, sums_row, block, row, types.float32, width), generate
