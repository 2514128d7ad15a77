"""Compiled kernels on disk. The cache is optional, so none of its faults is an error.

Numba's own cache shares an index among a kernel's signatures, which two processes can leave
inconsistent, and misses changes in other files. Here each signature has one file, named by all that
its code depends on, written whole and read only if its checksum holds.
"""

import contextlib
import functools
import os
import pickle
import secrets
import sys
import tempfile
import time
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numba

from funcbfs import progress
from funcbfs.jit.fingerprint import digest, fingerprint
from funcbfs.jit.internals import KNOWN
from funcbfs.lazy import lazy

if KNOWN:
    from numba.core import compiler, serialize
    from numba.core.caching import NullCache
    from numba.misc.appdirs import AppDirs
else:
    NullCache = object

# Entries for other code are deleted only if they are well older than this process. So one that
# outlives an upgrade leaves the new release's alone, and switching branches compiles nothing twice.
_STALE_BEFORE = time.time() - 7 * 24 * 3600


class KernelCache(NullCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any], settings: object) -> None:
        self._compiled_from = function, settings
        package = sys.modules.get(function.__module__.partition(".")[0])
        # All the kernels of a package share one folder, wherever in it they are.
        self._source = getattr(package, "__file__", None) or function.__code__.co_filename
        self._name = f"{function.__module__}.{function.__name__}.{sys.implementation.cache_tag}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first load every implementation that it has, which takes half a second.
        with contextlib.suppress(Exception):
            if data := self.read(_entry(signature, context)):
                return compiler.CompileResult._rebuild(context, *pickle.loads(data))  # noqa: SLF001
        progress.notice("compiling, for some seconds, what later runs will load from a cache")
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        progress.end_notice()
        with contextlib.suppress(Exception):
            if not compiled.library.has_dynamic_globals:  # addresses, which die with the process
                data = serialize.dumps(compiled._reduce())  # noqa: SLF001
                self.write(_entry(signature, compiled.target_context), data)

    def holds(self, signature: Any, context: Any) -> bool:
        return bool(self.read(_entry(signature, context)))

    def holds_any(self) -> bool:
        folders = folders_for(self._source).to_read
        return any(any(folder.glob(f"{self._stem}.*.kernel")) for folder in folders)

    def read(self, entry: str) -> bytes:
        """What was written under this name for the kernel as it is now. Empty if nothing was."""
        for folder in folders_for(self._source).to_read:
            with contextlib.suppress(OSError):
                data = (folder / f"{self._stem}.{entry}").read_bytes()
                if zlib.crc32(data[4:]).to_bytes(4) == data[:4]:
                    return data[4:]
        return b""

    def write(self, entry: str, data: bytes) -> None:
        if folder := folders_for(self._source).to_write:
            with contextlib.suppress(OSError):
                _write_whole(folder / f"{self._stem}.{entry}", zlib.crc32(data).to_bytes(4) + data)
                for other in folder.glob(f"{self._name}.*"):
                    own = other.name.startswith(self._stem)
                    if not own and other.stat().st_mtime < _STALE_BEFORE:
                        other.unlink()

    @lazy
    def _stem(self) -> str:
        return f"{self._name}.{fingerprint(*self._compiled_from)}"


class Folders(NamedTuple):
    to_read: list[Path]
    to_write: Path | None


@functools.cache
def folders_for(source: str) -> Folders:
    """Numba's three places in its order, up to the first that can be written.

    Numba skips those before it, but one may have been filled by whoever installed the package.
    """
    if not KNOWN:
        return Folders([], None)
    home = Path(source).absolute().parent
    own = f"{home.name}_{digest(str(home))}"
    chosen = [Path(numba.config.CACHE_DIR, own)] if numba.config.CACHE_DIR else []
    per_user = Path(AppDirs(appname="numba", appauthor=False).user_cache_dir, own)
    folders = [*chosen, home / "__pycache__", per_user]
    for position, folder in enumerate(folders):
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return Folders(folders[: position + 1], folder)
    return Folders(folders, None)


def _entry(signature: Any, context: Any) -> str:
    types = str(signature), [*map(_fields, signature)]
    build = types, context.codegen().magic_tuple(), numba.config.BOUNDSCHECK
    return f"{digest(build)}.kernel"


def _fields(kind: Any) -> list[Any]:
    """Of the named tuples in a type, whose own name leaves them out."""
    return [getattr(kind, "fields", None), *map(_fields, getattr(kind, "types", ()))]


def _write_whole(path: Path, data: bytes) -> None:
    partial = path.with_name(f"partial-{secrets.token_hex(8)}")
    try:
        partial.write_bytes(data)
        os.replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)
