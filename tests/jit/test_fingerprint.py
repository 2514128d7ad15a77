import os
import sys
from types import ModuleType
from typing import NamedTuple

import numba
import pytest

from funcbfs.jit import cache
from funcbfs.jit.fingerprint import fingerprint
from tests.helpers import python

SOURCE = """
from typing import NamedTuple
import numpy as np
from numba import types
from funcbfs.jit import helper, kernel
from funcbfs.jit.machine import instruction

STEP, UNUSED, MASK, TABLE, PAIR = 1, "unused", np.uint64(2), np.arange(3), (4, 5)

class Ends(NamedTuple):
    low: int
    high: int = 6

@instruction(types.int64, lambda e: e.builder.add(*e.args))
def joined(left, right):
    return left + right

@helper
def scaled(x, factor=7):
    return x * factor * STEP + sum([k + 8 for k in PAIR])

@kernel
def inner(x):
    return TABLE[x] & MASK

def outer(x):
    return joined(scaled(Ends(x).low), inner(x)) + other.LIMIT
"""


def fingerprint_of(source, limit=9):
    other = ModuleType("other")
    other.LIMIT = limit
    exec(source, scope := {"__name__": __name__, "other": other})
    return fingerprint(scope["outer"])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("= 1,", "= 1.0,"),
        ("uint64(2)", "uint32(2)"),
        ("arange(3)", "arange(4)"),
        ("(4, 5)", "(5, 4)"),
        ("high", "end"),
        ("= 6", "= 0"),
        ("builder.add", "builder.sub"),
        ("types.int64", "types.int32"),
        ("factor=7", "factor=0"),
        ("k + 8", "k + 0"),
        ("] & MASK", "] | MASK"),
        ("scaled(Ends(x).low), inner(x)", "inner(Ends(x).low), scaled(x)"),
    ],
)
def test_whatever_a_kernel_reaches_counts(old, new):
    assert fingerprint_of(SOURCE.replace(old, new)) != fingerprint_of(SOURCE)


def test_a_constant_of_another_module_counts_and_nothing_unused_does():
    assert fingerprint_of(SOURCE, limit=10) != fingerprint_of(SOURCE)
    assert fingerprint_of("\n\n" + SOURCE.replace("unused", "other")) == fingerprint_of(SOURCE)


def test_the_fields_of_an_argument_count():
    kinds = [NamedTuple("Ends", [(name, int) for name in names]) for names in ("ab", "ba")]
    first, second = (numba.typeof((kind(1, 2), 3)) for kind in kinds)
    assert cache._fields(first) != cache._fields(second)


def test_every_kernel_has_the_same_name_in_every_process():
    program = """
        import gc, funcbfs.cli.precompile, funcbfs.public
        from funcbfs.jit.cache import KernelCache
        print(*sorted(found._stem for found in gc.get_objects() if type(found) is KernelCache))
    """
    first, second = (python(program, env={**os.environ, "PYTHONHASHSEED": s}).stdout for s in "12")
    assert first.split() == second.split()
    assert len(first.split()) > 60
    assert sys.implementation.cache_tag in first
