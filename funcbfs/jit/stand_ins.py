"""Sparing a first answer the wait for the compiler.

Until a kernel is in the cache, something slower may stand in for it: its own source, as Python runs
it, or the same job done in NumPy. One rule ends that. A kernel is compiled as soon as its stand-in
would have taken `PATIENCE` seconds in all, over every process that shares the cache.
"""

import contextlib
import time
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from funcbfs.jit.compiler import INTERPRETED, interpreted

F = TypeVar("F", bound=Callable[..., Any])

PATIENCE = 1.0

_WORTH_RECORDING = 0.01  # seconds; loading a kernel takes longer
_TIME_LOST = "time-lost"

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
        if not INTERPRETED:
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
        self._unrecorded = 0.0

    def or_compiled(self, *args: Any) -> Any:
        """What to call with these arguments."""
        if not _forbidden and (expected := self._seconds(*args)) < PATIENCE:
            signature = tuple(map(self._kernel.typeof_pyval, args))
            cached = self._cache.holds(signature, self._kernel.targetctx)
            if not cached and self._recorded() + self._unrecorded + expected < PATIENCE:
                return self._timed
        return self._compile(*args)

    def _timed(self, *args: Any) -> Any:
        started = time.thread_time()
        try:
            return self._function(*args)
        finally:
            self._unrecorded += time.thread_time() - started
            if self._unrecorded > _WORTH_RECORDING:
                lost = self._recorded() + self._unrecorded
                self._cache.write(_TIME_LOST, repr(lost).encode())
                self._unrecorded = max(lost - self._recorded(), 0)  # all of it, with no cache

    def _recorded(self) -> float:
        return float(self._cache.read(_TIME_LOST) or 0)
