"""Arithmetic on counts of paths, in the three forms that kernels are compiled for.

An array of float64 holds plain counts, and one of complex128 `wide` counts. An array with `WIDTH`
columns holds a count for each lane, and a row of it is one vector to the processor. A set of lanes
is the bits of an integer.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from funcbfs.checks import Array
from funcbfs.jit.machine import I1, I32, Emitter, instruction
from funcbfs.jit.simd import Vector
from funcbfs.questions.betweenness.kernels import wide

WIDTH = 8  # a cache line of counts

_lanes = Vector(ir.DoubleType(), WIDTH)


def _held_by(cells: Any, *_: Any) -> Any:
    return _lanes if cells.ndim == 2 else cells.dtype


def _same(count: Any, *_: Any) -> Any:
    return count


def _constant(e: Emitter, kind: Any, value: float) -> Any:
    if kind == _lanes:
        return _lanes.filled(value)
    return e.context.get_constant(kind, complex(value) if kind == types.complex128 else value)


def _unless_wide(
    emit: Callable[[Emitter], Any], function: Callable[..., Any], result: Any = types.complex128
) -> Callable[[Emitter], Any]:
    def either(e: Emitter) -> Any:
        if e.types[0] != types.complex128:
            return emit(e)
        return e.context.compile_internal(e.builder, function, result(*e.types), e.args)

    return either


def _pick(e: Emitter) -> Any:
    bits = e.builder.trunc(e.value(0), ir.IntType(WIDTH))
    flags = e.builder.bitcast(bits, ir.VectorType(I1, WIDTH))
    return e.builder.select(flags, e.args[1], e.args[2])


def _across(e: Emitter) -> Any:
    sums, width = e.args[0], WIDTH
    if e.types[0] != _lanes:
        return sums
    while width > 1:
        width //= 2
        halves = (
            ir.Constant(ir.VectorType(I32, width), [*range(at, at + width)]) for at in (0, width)
        )
        sums = e.builder.fadd(*[e.builder.shuffle_vector(sums, sums, half) for half in halves])
    return e.builder.extract_element(sums, I32(0))


def _inverse(e: Emitter) -> Any:
    return e.builder.fdiv(_constant(e, e.types[0], 1.0), e.args[0])


@instruction(_lanes, lambda e: e.builder.load(_lanes.row(e), align=8))
def load(cells: Array, at: Any) -> Any:
    return cells[at].copy()


@instruction(types.none, lambda e: e.builder.store(e.args[2], _lanes.row(e), align=8))
def store(cells: Array, at: Any, count: Any) -> None:
    cells[at] = count


@instruction(_held_by, lambda e: _constant(e, _held_by(e.types[0]), 0.0))
def zero(cells: Array) -> Any:
    """In the form that `cells` holds."""
    return np.zeros(WIDTH) if cells.ndim == 2 else cells.dtype.type(0).item()


@instruction(_held_by, lambda e: _constant(e, _held_by(e.types[0]), 1.0))
def one(cells: Array) -> Any:
    return zero(cells) + 1


@instruction(_lanes, _pick)
def pick(lanes: Any, inside: Any, outside: Any) -> Any:
    """`inside` in those lanes, and `outside` in the others."""
    return np.where(int(lanes) >> np.arange(WIDTH) & 1, inside, outside)


@instruction(_same, _unless_wide(lambda e: e.builder.fadd(*e.args), wide.plus))
def plus(left: Any, right: Any) -> Any:
    return wide.plus(left, right) if isinstance(left, complex) else left + right


@instruction(_same, _unless_wide(lambda e: e.builder.fmul(*e.args), wide.times))
def times(left: Any, right: Any) -> Any:
    return wide.times(left, right) if isinstance(left, complex) else left * right


@instruction(_same, _unless_wide(_inverse, wide.inverse))
def inverse(count: Any) -> Any:
    return wide.inverse(count) if isinstance(count, complex) else 1 / count


@instruction(types.float64, _unless_wide(_across, wide.as_float, types.float64))
def across(count: Any) -> Any:
    """The sum of the lanes, as a float. Halves are added, so that it rounds alike everywhere."""
    if not isinstance(count, np.ndarray):
        return wide.as_float(count) if isinstance(count, complex) else count
    while len(count) > 1:
        count = count[: len(count) // 2] + count[len(count) // 2 :]
    return count.item()
