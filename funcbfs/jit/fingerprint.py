"""A digest of all that a kernel is compiled from, taken from the objects that are loaded.

Files cannot tell. They change under a process that is open during an upgrade, and a zip has none.
"""

import dis
import functools
import hashlib
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np

_VERSIONED = {"llvmlite", "numba", "numpy", *sys.stdlib_module_names}
_VERSIONS = sys.version, llvmlite.__version__, numba.__version__, np.__version__
_LOAD_GLOBAL = dis.opmap["LOAD_GLOBAL"]
_NAMES_IN_A_BYTE = 128

_Parts = tuple[str, list[Any]]  # what a value says itself, and the values that it refers to


def digest(facts: object) -> str:
    return hashlib.blake2b(repr(facts).encode(), digest_size=8).hexdigest()


def fingerprint(*roots: object) -> str:
    """Changes with any function, class or constant that `roots` can reach."""
    facts, waiting = [*_VERSIONS], list(roots)
    met: dict[object, int] = {}
    while waiting:
        value = waiting.pop()
        if isinstance(value, FunctionType | type):
            if value in met:
                facts.append(f"again {met[value]}")
                continue
            met[value] = len(met)
        fact, parts = _parts_of(value)
        facts.append(f"{fact} of {len(parts)}")
        waiting += parts
    return digest(facts)


def _parts_of(value: Any) -> _Parts:
    if isinstance(value, FunctionType | type):
        return _definition(value)
    if hasattr(value, "py_func") and not isinstance(value, ModuleType):
        return "kernel", [value.py_func]
    if isinstance(value, tuple | list | dict):
        return "items", [type(value), *(value.items() if isinstance(value, dict) else value)]
    if isinstance(value, np.ndarray):
        return digest((value.dtype, value.shape, value.tobytes())), []
    if isinstance(value, frozenset):
        return repr(sorted(map(repr, value))), []
    if isinstance(value, ModuleType) or (callable(value) and hasattr(value, "__name__")):
        return str(value.__name__), []
    # An address differs from process to process, and so does the state of a lock.
    shown = str(value)
    return "" if " at 0x" in shown and not isinstance(value, str) else shown, [type(value)]


@functools.cache
def _definition(value: Any) -> _Parts:
    name = f"{value.__module__}.{value.__qualname__}"
    if _is_versioned(value.__module__ or ""):
        return name, []
    if isinstance(value, type):
        if issubclass(value, tuple):
            return name, [getattr(value, "_fields", ()), getattr(value, "_field_defaults", {})]
        methods = [item for item in vars(value).values() if isinstance(item, FunctionType)]
        return name, [*value.__bases__, *methods]
    codes = list(_within(value.__code__))
    parts = [value.__defaults__, value.__kwdefaults__, vars(value)]
    parts += [cell.cell_contents for cell in value.__closure__ or ()]
    for code in codes:
        parts += [constant for constant in code.co_consts if not isinstance(constant, CodeType)]
        for used in _globals_of(code):
            parts += _members(value.__globals__.get(used), code.co_names)
    return digest([(code.co_code, code.co_names, code.co_argcount) for code in codes]), parts


def _is_versioned(module: str) -> bool:
    return module.partition(".")[0] in _VERSIONED


def _within(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _within(constant)


def _globals_of(code: CodeType) -> list[str]:
    """As `dis` would list them, which takes many times as long."""
    if len(code.co_names) > _NAMES_IN_A_BYTE:
        return list(code.co_names)
    steps = zip(code.co_code[::2], code.co_code[1::2], strict=True)
    places = {argument >> 1 for operation, argument in steps if operation == _LOAD_GLOBAL}
    return [code.co_names[place] for place in sorted(places)]


def _members(value: object, names: tuple[str, ...]) -> Iterator[object]:
    """`value`, and of a module whatever `module.name` could mean."""
    yield value
    if isinstance(value, ModuleType) and not _is_versioned(value.__name__):
        for name in filter(vars(value).__contains__, names):
            yield from _members(vars(value)[name], tuple(other for other in names if other != name))
