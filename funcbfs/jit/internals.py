"""The private parts of Numba that the cache and the stand-ins rest on, and whether they are there.

Any later Numba may be installed. One that lacks a part is used plainly: slower to start, but right.
"""

from __future__ import annotations

import pkgutil
import warnings

import numba

PARTS = (
    "core.caching:NullCache",
    "core.codegen:JITCPUCodegen.magic_tuple",
    "core.compiler:CompileResult._rebuild",
    "core.compiler:CompileResult._reduce",
    "core.compiler:Compiler.compile_extra",
    "core.compiler_lock:global_compiler_lock._lock",
    "core.cpu:CPUTargetOptions._nrt",
    "core.cpu:CPUTargetOptions.no_cfunc_wrapper",
    "core.dispatcher:Dispatcher._compile_for_args",
    "core.dispatcher:Dispatcher.typeof_pyval",
    "core.serialize:dumps",
    "misc.appdirs:AppDirs",
)


def _lacks(part: str) -> bool:
    try:
        pkgutil.resolve_name(f"numba.{part}")
    except (AttributeError, ImportError):
        return True
    return False


def _all_there() -> bool:
    missing = [part.replace(":", ".") for part in PARTS if _lacks(part)]
    if not (numba.config.DISABLE_JIT or hasattr(numba.njit(_lacks), "_cache")):
        missing.append("a dispatcher's _cache")
    if missing:
        warnings.warn(
            f"Numba {numba.__version__} lacks {', '.join(missing)}, so funcbfs will compile its "
            "kernels anew in each process; upgrade funcbfs, or install an earlier Numba",
            RuntimeWarning,
            stacklevel=2,
        )
    return not missing


KNOWN = _all_there()
