"""Machine instructions that Numba does not expose. They work inside kernels only."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from funcbfs.kernels.jit import tracked


def _instruction(definition: Callable[..., Any]) -> Callable[..., Any]:
    compiled: Callable[..., Any] = intrinsic(definition)
    return tracked(compiled, definition)


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """The address of `args[0][args[1]]`."""
    array = context.make_array(signature.args[0])(context, builder, args[0])
    return builder.gep(array.data, [context.cast(builder, args[1], signature.args[1], types.intp)])


@_instruction
def atomic_add(_: Any, array: Any, index: Any, value: Any) -> Any:
    """Add to `array[index]`, and return what it held."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        cell = _address(context, builder, signature, args)
        return builder.atomic_rmw("add", cell, args[2], "monotonic")

    return array.dtype(array, index, array.dtype), generate


@_instruction
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start loading `array[index]`. An index out of range is harmless."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        cell = builder.bitcast(_address(context, builder, signature, args), cgutils.voidptr_t)
        int32 = ir.IntType(32)
        shape = ir.FunctionType(ir.VoidType(), [cell.type, int32, int32, int32])
        function = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        read, keep_close, data = int32(0), int32(3), int32(1)
        builder.call(function, [cell, read, keep_close, data])

    return types.void(array, index), generate


@_instruction
def trailing_zeros(_: Any, word: Any) -> Any:
    """The position of the lowest set bit of a word that is not zero."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.IntType(1)(1))

    return types.uint64(types.uint64), generate


@_instruction
def leading_zeros(_: Any, word: Any) -> Any:
    """The number of clear bits above the highest set bit; 64 for zero."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ctlz(args[0], ir.IntType(1)(0))

    return types.int64(types.int64), generate


@_instruction
def count_ones(_: Any, word: Any) -> Any:
    """The number of set bits."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return types.int64(types.uint64), generate
