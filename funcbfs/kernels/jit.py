"""How kernels are compiled: on first call, without the GIL, and cached where that is possible."""

import functools
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

# Without Numba's runtime a kernel cannot allocate, and passing an array costs no atomic
# reference count, which would dominate a level of one vertex.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}

_source_files: dict[int, frozenset[str]] = {}


def kernel(function: F) -> F:
    """Compile `function` when it is first called. It must not allocate."""
    # Numba drops a cached kernel when its own file changes, but not when a callee's does.
    # Nor does it tell builds with bounds checks from those without. The cache is filed under the
    # qualified name, so that name carries both.
    files = _files_behind(function)
    function.__qualname__ += f"_{sum(map(_checksum, files)):x}" + "_checked" * bool(
        numba.config.BOUNDSCHECK
    )
    try:
        compiled = numba.njit(function, nogil=True, cache=True, **_OPTIONS)
    except RuntimeError:  # no cache folder is writable
        compiled = numba.njit(function, nogil=True, **_OPTIONS)
    _source_files[id(compiled)] = files
    return cast(F, compiled)


def helper(function: F) -> F:
    """Let kernels call `function`. From Python it stays an ordinary function."""
    register_jitable(forceinline=True, **_OPTIONS)(function)
    return tracked(function, function)


def tracked(callee: F, source: Callable[..., Any]) -> F:
    """Record that kernels which import `callee` depend on the file that defines `source`."""
    _source_files[id(callee)] = _files_behind(source)
    return callee


def _files_behind(function: Callable[..., Any]) -> frozenset[str]:
    imported = (_source_files.get(id(value), ()) for value in function.__globals__.values())
    return frozenset([function.__code__.co_filename]).union(*imported)


@functools.cache
def _checksum(file: str) -> int:
    try:
        return zlib.crc32(Path(file).read_bytes())
    except OSError:  # installed without sources, which then cannot change
        return 0
