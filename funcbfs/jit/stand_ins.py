"""Sparing a first answer the wait for the compiler.

Until a kernel is in the cache, something slower may stand in for it: its own source, as Python runs
it, or the same job done in NumPy. Two things end that. A kernel is compiled once its stand-in
would have taken `PATIENCE` seconds in this process. And a process that loses a noticeable time to
stand-ins marks them in the cache, so that the next one compiles those at once.
"""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from funcbfs.jit.compiler import INTERPRETED, interpreted, is_compiled
from funcbfs.jit.internals import KNOWN

F = TypeVar("F", bound=Callable[..., Any])

PATIENCE = 1.0

# Seconds that a process loses in all. The bar is higher for a kernel that an earlier process let
# pass, so that noise cannot make a late run of the same script the one that compiles.
_NOTICEABLE, _NOTICEABLE_AGAIN = 0.1, 0.2
_BETWEEN_LOOKS = 0.005  # seconds lost, at first; a look at the cache takes a tenth of that
_VERDICT, _QUICK, _SLOW = "verdict", b"quick", b"slow"

_used: list[_StandIn] = []
_forbidden: list[object] = []  # for all threads at once, since kernels run on any


@contextlib.contextmanager
def forbidden() -> Iterator[None]:
    """Compile every kernel that the block calls, as a test, a timing or filling the cache must."""
    _forbidden.append(None)
    try:
        yield
    finally:
        _forbidden.pop()


def stand_in(
    seconds: Callable[..., float], instead: Callable[..., Any] | None = None
) -> Callable[[F], F]:
    """Let `instead`, or else its own source, stand in for the kernel below.

    `seconds` takes the kernel's arguments, and says about how long the stand-in would need.
    """

    def attach(kernel: Any) -> Any:
        if KNOWN and not INTERPRETED:
            # Numba calls this when it has no code for the arguments, so compiled calls pay nothing.
            kernel._compile_for_args = _StandIn(kernel, seconds, instead).or_compiled  # noqa: SLF001
        return kernel

    return attach


class _StandIn:
    def __init__(
        self, kernel: Any, seconds: Callable[..., float], instead: Callable[..., Any] | None
    ) -> None:
        self._kernel, self._seconds = kernel, seconds
        self._function = interpreted(instead or kernel.py_func)
        self._cache, self._compile = kernel._cache, kernel._compile_for_args  # noqa: SLF001
        self.lost = self._next_look = 0.0
        self._verdict: bytes | None = None  # as this process found it, or has since made it
        self._bar = _NOTICEABLE

    def or_compiled(self, *args: Any) -> Any:
        """What to call with these arguments."""
        patient = not _forbidden and self.lost + self._seconds(*args) < PATIENCE
        if patient and (self.lost < self._next_look or self._still_wanted(args)):
            return self._timed
        return self._compile(*args)

    def _still_wanted(self, args: tuple[Any, ...]) -> bool:
        """Whether the cache has neither the kernel nor an earlier process's word to compile it."""
        started, first = time.thread_time(), self._verdict is None
        if self._cache.holds(tuple(map(self._kernel.typeof_pyval, args)), self._kernel.targetctx):
            return False
        if first:  # this look is no loss, since loading the kernel would begin with it too
            if (found := self._cache.read(_VERDICT)) == _SLOW:
                return False
            self._verdict, self._bar = _QUICK, _NOTICEABLE_AGAIN if found else _NOTICEABLE
            self._cache.write(_VERDICT, _QUICK)
            _used.append(self)
        else:
            self.lost += time.thread_time() - started
        self._next_look = max(_BETWEEN_LOOKS, 1.25 * self.lost)
        return True

    def _timed(self, *args: Any) -> Any:
        started = time.thread_time()
        try:
            return self._function(*args)
        finally:
            self.lost += time.thread_time() - started
            if (in_all := sum(other.lost for other in _used)) > _NOTICEABLE:
                for other in _used:
                    other.mark_if_slow(in_all)

    def mark_if_slow(self, in_all: float) -> None:
        if self._verdict == _QUICK and in_all > self._bar and self.lost > _BETWEEN_LOOKS:
            self._verdict = _SLOW
            self._cache.write(_VERDICT, _SLOW)


def is_ready(kernel: Any) -> bool:
    """Whether a call of the kernel would get machine code, or else is meant to wait for it."""
    if _forbidden or is_compiled(kernel):
        return True
    return KNOWN and not INTERPRETED and kernel._cache.holds_any()  # noqa: SLF001
