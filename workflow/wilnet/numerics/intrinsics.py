"""Faster forms of `kernels.prefetch` and `kernels.add_row`, written in LLVM's own terms.

All that depends on Numba's internals is here. If a Numba cannot import or compile this, the
kernels do without it.
"""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic


def _row(context: Any, builder: Any, kinds: Any, arguments: Any) -> tuple[Any, Any]:
    """Return the address and the length of row `arguments[1]` of the 2-D array `arguments[0]`."""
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
    """Add scale * block[row] to sums[sums_row], as one vector operation at a fixed width.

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
