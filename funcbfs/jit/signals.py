"""Signals between threads that stay in compiled code.

Whoever reads a signal also sees all that its sender wrote before it.
"""

from __future__ import annotations

import platform
import sys
import threading
import time
from typing import Any

from llvmlite import ir
from numba import types

from funcbfs.checks import Array
from funcbfs.jit.compiler import helper
from funcbfs.jit.machine import I32, I64, Emitter, instruction

_YIELD = "SwitchToThread" if sys.platform == "win32" else "sched_yield"
_X86 = platform.machine().lower() in ("x86_64", "amd64")

_taking = threading.Lock()


def _cell(e: Emitter) -> Any:
    return e.checked_address(0, e.value(1))


@instruction(types.none, lambda e: e.builder.store_atomic(e.item(2), _cell(e), "release", 8))
def send(cells: Array, index: int, value: int) -> None:
    cells[index] = value


@instruction(types.int64, lambda e: e.builder.load_atomic(_cell(e), "acquire", 8))
def peek(cells: Array, index: int) -> int:
    return int(cells[index])


@instruction(types.int64, lambda e: e.builder.atomic_rmw("xchg", _cell(e), I64(0), "acq_rel"))
def take(cells: Array, index: int) -> int:
    """Read the cell and leave 0, so that only one thread gets what it held."""
    with _taking:
        held, cells[index] = int(cells[index]), 0
    return held


@instruction(types.none, lambda e: _X86 and e.call("llvm.x86.sse2.pause", ir.VoidType()))
def pause() -> None:
    """Wait some nanoseconds, and keep the core."""


@instruction(types.none, lambda e: e.call(_YIELD, I32))
def give_way() -> None:
    """Let any other thread that wants this core have it."""
    time.sleep(0)


@helper
def wait(looks: int, spins: int) -> int:
    """Between two looks for a signal: spin at first, and later give way. Counts the look."""
    if looks < spins:
        pause()
    else:
        give_way()
    return looks + 1
