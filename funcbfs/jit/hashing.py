"""A keyed hash of two numbers, for hash sums and hash tables."""

import secrets
from typing import Any

import numpy as np

from funcbfs.jit.bits import u64
from funcbfs.jit.compiler import helper

KEY = tuple(np.uint64(secrets.randbits(64) | 1) for _ in range(3))
"""Drawn anew in each process, so that no fixed input has a hash sum that hides a difference."""


@helper
def scramble(tail: Any, head: Any, key: Any) -> Any:
    word = ((u64(tail) << u64(32) | u64(head)) ^ key[0]) * key[1]
    word = (word ^ word >> u64(32)) * key[2]
    return word ^ word >> u64(32)
