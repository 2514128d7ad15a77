"""Argument checks that every layer shares. Kernels check nothing, so these run first."""

import contextlib
import functools
import operator
import os
import sys
from collections.abc import Collection
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from funcbfs.errors import InvalidTypeError, InvalidValueError, TooLargeError

if sys.platform != "win32":
    import resource

Array = NDArray[Any]
T = TypeVar("T")

set_writable: Any = np.ndarray.setflags  # several times as quick as assigning the flag

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def whole_number(value: Any, name: str, minimum: int | None = 0, maximum: int | None = None) -> int:
    """`value` as an int within the limits. Booleans and floats are refused."""
    number = value if type(value) is int else _as_integer(value, name)
    if minimum is not None and number < minimum:
        raise InvalidValueError(f"{name} must be at least {minimum}, not {number}")
    if maximum is not None and number > maximum:
        raise InvalidValueError(f"{name} must be at most {maximum:,}, not {number:,}")
    return number


def _as_integer(value: Any, name: str) -> int:
    if not isinstance(value, bool):
        with contextlib.suppress(TypeError):
            return operator.index(value)
    raise InvalidTypeError(f"{name} must be an integer, not {value!r}")


def one_of(value: T, name: str, choices: Collection[object]) -> T:
    """`value`, if it is among `choices`."""
    if not (value is None or isinstance(value, str)) or value not in choices:
        listed = ", ".join(repr(choice) for choice in choices)
        raise InvalidValueError(f"{name} must be one of {listed}, not {value!r}")
    return value


def flag(value: object, name: str) -> bool:
    """`value` as a bool. Anything else is refused, since "no" is true."""
    if not isinstance(value, (bool, np.bool_)):
        raise InvalidTypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def optional_flag(value: object, name: str) -> bool | None:
    return None if value is None else flag(value, name)


def freeze(array: Array) -> Array:
    """Give up writing to an array that we own. Hand out only views of it."""
    set_writable(array, False)
    if (base := array.base) is not None and isinstance(base, np.ndarray):
        set_writable(base, False)
    return array


def frozen(array: Array) -> Array:
    """A view of `freeze(array)`, which cannot be made writable again."""
    set_writable(array, False)
    return (array if array.base is None else freeze(array)).view()


def machine_memory() -> int | None:
    """Bytes of physical memory, or what the container or `ulimit -v` allows; None where unknown."""
    return min(filter(None, (_installed_memory(), _address_space_left())), default=None)


def _address_space_left() -> int | None:
    if sys.platform == "win32":
        return None
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    if limit == resource.RLIM_INFINITY:
        return None
    with contextlib.suppress(OSError, ValueError):
        limit -= int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    return max(limit, 1)


@functools.cache
def _installed_memory() -> int | None:
    try:
        total = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, OSError, ValueError):
        return None
    for limit in _CONTAINER_LIMITS:
        try:
            total = min(total, int(Path(limit).read_text()))
        except (OSError, ValueError):
            continue
    return total


def require_memory(needed: int, what: str) -> None:
    """Refuse up front what the kernel would otherwise answer by killing the process."""
    total = machine_memory()
    if total is not None and needed > total:
        raise TooLargeError(
            f"{what} needs about {needed // 10**9:,}.{needed // 10**8 % 10} GB of memory, "
            f"and this machine allows {total / 1e9:,.1f} GB"
        )
