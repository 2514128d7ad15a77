"""Machine instructions for kernels. Each is a Python function that says what the instruction does.

Most are ones that Numba does not expose. The others are used so often that compiling them as
helpers, once for each type of argument, would add seconds to the first search.
"""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, type_callable

from funcbfs.checks import Array

F = TypeVar("F", bound=Callable[..., Any])
N = TypeVar("N", bound=int)

I1, I32, I64 = ir.IntType(1), ir.IntType(32), ir.IntType(64)

_atomic = threading.Lock()


class Emitter:
    """The operands of one call, for the function that writes its LLVM code."""

    def __init__(self, context: Any, builder: Any, signature: Any, args: Any) -> None:
        self.context, self.builder, self.types, self.args = context, builder, signature.args, args

    def value(self, operand: int, kind: Any = types.uint64) -> Any:
        return self.context.cast(self.builder, self.args[operand], self.types[operand], kind)

    def item(self, operand: int) -> Any:
        """An operand as an item of the array that is operand 0."""
        return self.value(operand, self.types[0].dtype)

    def address(self, operand: int, index: Any) -> Any:
        """Of an item of a contiguous array."""
        array = self.context.make_array(self.types[operand])(
            self.context, self.builder, self.args[operand]
        )
        return self.builder.gep(array.data, [index])

    def checked_address(self, operand: int, index: Any) -> Any:
        """`address`, under NUMBA_BOUNDSCHECK as any other index is."""
        if self.context.enable_boundscheck:
            array = self.context.make_array(self.types[operand])(
                self.context, self.builder, self.args[operand]
            )
            cgutils.do_boundscheck(self.context, self.builder, index, array.nitems)
        return self.address(operand, index)

    def call(self, name: str, result: Any, *args: Any) -> Any:
        shape = ir.FunctionType(result, [arg.type for arg in args])
        return self.builder.call(
            cgutils.get_or_insert_function(self.builder.module, shape, name), args
        )


def instruction(result: Any, emit: Callable[[Emitter], Any]) -> Callable[[F], F]:
    """Compile calls of the decorated function by `emit`. `result` is a type, or makes one."""

    def register(function: F) -> F:
        arity = function.__code__.co_argcount

        def typed(*operands: Any) -> Any:
            return result if isinstance(result, types.Type) else result(*operands)

        typers = {
            0: lambda: typed(),
            1: lambda a: typed(a),
            2: lambda a, b: typed(a, b),
            3: lambda a, b, c: typed(a, b, c),
            4: lambda a, b, c, d: typed(a, b, c, d),
            5: lambda a, b, c, d, e: typed(a, b, c, d, e),
        }
        type_callable(function)(lambda _: typers[arity])

        @lower_builtin(function, *[types.Any] * arity)  # type: ignore[untyped-decorator]
        def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            value = emit(Emitter(context, builder, signature, args))
            return context.get_dummy_value() if result is types.none else value

        vars(function)["compiled_by"] = typed, lower  # where the cache's fingerprint finds them
        return function

    return register


def _item_type(array: Any, *_: Any) -> Any:
    return array.dtype


def _read_modify_write(operation: str) -> Callable[[Emitter], Any]:
    return lambda e: e.builder.atomic_rmw(
        operation, e.checked_address(0, e.value(1)), e.item(2), "monotonic"
    )


@instruction(_item_type, _read_modify_write("add"))
def atomic_add(array: Array, index: Any, value: Any) -> Any:
    """Add to `array[index]`, and return what it held."""
    with _atomic:
        held, array[index] = array[index], array[index] + value
    return held


@instruction(_item_type, _read_modify_write("umin"))
def atomic_min(array: Array, index: Any, value: Any) -> Any:
    """Lower the unsigned `array[index]` to `value`, and return what it held."""
    with _atomic:
        held, array[index] = array[index], min(array[index], value)
    return held


@instruction(_item_type, _read_modify_write("or"))
def atomic_or(array: Array, index: Any, value: Any) -> Any:
    with _atomic:
        held, array[index] = array[index], array[index] | value
    return held


def _prefetch(e: Emitter) -> None:
    cell = e.builder.bitcast(e.address(0, e.value(1)), cgutils.voidptr_t)
    read, keep_close, data = I32(0), I32(3), I32(1)
    e.call("llvm.prefetch.p0", ir.VoidType(), cell, read, keep_close, data)


@instruction(types.none, _prefetch)
def prefetch(array: Array, index: Any) -> None:
    """Start loading `array[index]`. An index out of range is harmless."""


@instruction(types.uint64, lambda e: e.builder.cttz(e.value(0), I1(0)))
def trailing_zeros(word: Any) -> Any:
    """The position of the lowest set bit; 64 for zero."""
    return np.uint64((int(word) & -int(word)).bit_length() - 1 if word else 64)


@instruction(types.int64, lambda e: e.builder.sub(I64(64), e.builder.ctlz(e.value(0), I1(0))))
def bit_length(count: int) -> int:
    return int(count).bit_length()


@instruction(types.int64, lambda e: e.builder.ctpop(e.value(0)))
def count_ones(word: Any) -> Any:
    return int(word).bit_count()


def _extreme(comparison: str) -> Callable[[Emitter], Any]:
    def emit(e: Emitter) -> Any:
        kind = types.unliteral(e.types[0])
        left, right = e.value(0, kind), e.value(1, kind)
        compare = e.builder.icmp_signed if kind.signed else e.builder.icmp_unsigned
        return e.builder.select(compare(comparison, left, right), left, right)

    return emit


def _first_type(first: Any, _: Any) -> Any:
    return types.unliteral(first) if isinstance(first, types.Integer) else None


@instruction(_first_type, _extreme("<"))
def smaller(left: N, right: Any) -> N:
    """`min` of two integers, in the type of the first."""
    return type(left)(min(left, right))


@instruction(_first_type, _extreme(">"))
def larger(left: N, right: Any) -> N:
    return type(left)(max(left, right))
