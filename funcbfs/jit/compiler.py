"""How kernels are compiled: on first call, without the GIL, and cached where that is possible."""

import functools
import signal
import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

from funcbfs.jit.cache import KernelCache
from funcbfs.jit.internals import KNOWN
from funcbfs.lazy import hold_across_forks

F = TypeVar("F", bound=Callable[..., Any])

INTERPRETED = bool(numba.config.DISABLE_JIT)

_OPTIONS: dict[str, Any] = {"error_model": "numpy"}
_HELPER_OPTIONS: dict[str, Any] = {}

if KNOWN:
    from numba.core.compiler import Compiler
    from numba.core.compiler_lock import global_compiler_lock

    class _Unoptimised(Compiler):  # type: ignore[misc]
        """For helpers, whose code is optimised anyway in each kernel that it is linked into."""

        def compile_extra(self, function: Callable[..., Any]) -> Any:
            library = self.state.targetctx.codegen().create_library(function.__qualname__)
            # Should Numba rename this step, it merely runs again.
            library._optimize_final_module = lambda: None  # noqa: SLF001
            library.enable_object_caching()
            self.state.library = library
            return super().compile_extra(function)

    # Without Numba's runtime a kernel cannot allocate, and passing an array costs no atomic
    # reference count, which would dominate a level of one vertex.
    _OPTIONS |= {"_nrt": False, "no_cfunc_wrapper": True}
    _HELPER_OPTIONS["pipeline_class"] = _Unoptimised
    # A child forked while another thread compiles would find Numba's lock held for ever.
    hold_across_forks(global_compiler_lock._lock)  # noqa: SLF001


def kernel(function: F) -> F:
    """Compile `function` when it is first called. It must not allocate."""
    if INTERPRETED:
        return interpreted(function)
    compiled = numba.njit(function, nogil=True, **_OPTIONS)
    compiled.compile = _interruptible(compiled.compile)
    if KNOWN:  # as `cache=True` does
        compiled._cache = KernelCache(function, (_OPTIONS, helper))  # noqa: SLF001
    return cast(F, compiled)


def helper(function: F) -> F:
    """Let kernels call `function`. From Python it stays an ordinary function."""
    register_jitable(forceinline=True, **_HELPER_OPTIONS, **_OPTIONS)(function)
    return function


def subroutine(function: F) -> F:
    """A `helper` that is too long to be copied into each place that calls it."""
    register_jitable(**_HELPER_OPTIONS, **_OPTIONS)(function)
    return function


def _interruptible(compile: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """LLVM calls back into Python, and drops a Ctrl-C that comes there. So we raise it again."""

    def guarded(signature: Any) -> Any:
        handler, raised = signal.getsignal(signal.SIGINT), []
        if threading.current_thread() is not threading.main_thread() or not callable(handler):
            return compile(signature)

        def remember(number: int, frame: Any) -> None:
            try:
                handler(number, frame)
            except BaseException as error:
                raised.append(error)
                raise

        signal.signal(signal.SIGINT, remember)
        try:
            return compile(signature)
        finally:
            signal.signal(signal.SIGINT, handler)
            if raised:
                raise raised[0]

    return guarded


def is_compiled(function: object) -> bool:
    """Whether this process has machine code for the kernel."""
    return bool(getattr(function, "overloads", None))


def interpreted(function: F) -> F:
    """`function` as Python runs it, with words that wrap and results that are plain numbers."""

    @functools.wraps(function)
    def run(*args: Any) -> Any:
        with np.errstate(over="ignore"):
            return _plain(function(*args))

    return cast(F, run)


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_plain, value))
    return value.item() if isinstance(value, np.generic) else value
