"""Compiled kernels on disk. The cache is optional, so none of its faults is an error.

Numba's own cache shares an index among a kernel's signatures, which two processes can leave
inconsistent, and misses changes in other files. Here each signature has one file, named by all that
its code depends on, written whole and read only if its checksum holds.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import re
import secrets
import sys
import tempfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numba
from numba.core import caching, compiler, serialize
from numba.misc.appdirs import AppDirs

from funcbfs import progress

_IMPORTED = re.compile(rb"^(?:from ([\w.]+) import (\([^)]*|.*)|import ([\w.]+))", re.MULTILINE)


class KernelCache(caching.NullCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        self._module = function.__module__
        package = sys.modules.get(self._module.partition(".")[0])
        # All the kernels of a package share one folder, wherever in it they are.
        self._source = getattr(package, "__file__", None) or function.__code__.co_filename
        self._name = f"{self._module}.{function.__name__}.{sys.implementation.cache_tag}"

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

    def read(self, entry: str) -> bytes:
        """What was written under this name for the kernel as it is now. Empty if nothing was."""
        for folder in folders_for(self._source).to_read:
            with contextlib.suppress(OSError):
                data = (folder / f"{self._stem()}.{entry}").read_bytes()
                if zlib.crc32(data[4:]).to_bytes(4) == data[:4]:
                    return data[4:]
        return b""

    def write(self, entry: str, data: bytes) -> None:
        if folder := folders_for(self._source).to_write:
            with contextlib.suppress(OSError):
                stem = self._stem()
                _write_whole(folder / f"{stem}.{entry}", zlib.crc32(data).to_bytes(4) + data)
                for other in folder.glob(f"{self._name}.*"):
                    if not other.name.startswith(stem):
                        other.unlink()

    def _stem(self) -> str:
        versions = sys.version, numba.__version__, _sources_behind(self._module)
        return f"{self._name}.{_digest(versions)}"


class Folders(NamedTuple):
    to_read: list[Path]
    to_write: Path | None


@functools.cache
def folders_for(source: str) -> Folders:
    """Numba's three places in its order, up to the first that can be written.

    Numba skips those before it, but one may have been filled by whoever installed the package.
    """
    home = Path(source).absolute().parent
    own = f"{home.name}_{_digest(str(home))}"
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
    build = str(signature), context.codegen().magic_tuple(), numba.config.BOUNDSCHECK
    return f"{_digest(build)}.kernel"


def _digest(facts: object) -> str:
    return hashlib.blake2b(repr(facts).encode(), digest_size=8).hexdigest()


def _write_whole(path: Path, data: bytes) -> None:
    partial = path.with_name(f"partial-{secrets.token_hex(8)}")
    try:
        partial.write_bytes(data)
        os.replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)


@functools.cache
def _sources_behind(module: str) -> list[tuple[str, int]]:
    """A checksum of each file that the module can take a function or a constant from."""
    checksums, waiting = {}, [module]
    while waiting:
        if (name := waiting.pop()) not in checksums:
            checksums[name], imported = _read(name)
            waiting += [other for other in imported if _is_beside(other, module)]
    return sorted(checksums.items())


@functools.cache
def _read(module: str) -> tuple[int, list[str]]:
    try:
        source = Path(sys.modules[module].__file__ or "").read_bytes()
    except OSError:  # installed without sources, which then cannot change
        return 0, []
    imported: list[str] = []
    for package, names, plain in _IMPORTED.findall(source):
        members = [f"{package.decode()}.{name.decode()}" for name in re.findall(rb"\w+", names)]
        modules = [member for member in members if member in sys.modules]
        imported += (
            modules if members and modules == members else [(package or plain).decode(), *modules]
        )
    return zlib.crc32(source), imported


def _is_beside(other: str, module: str) -> bool:
    """Whether `other` is in the module's package, or in its folder."""
    file = getattr(sys.modules.get(other), "__file__", None)
    return file is not None and (
        other.partition(".")[0] == module.partition(".")[0]
        or Path(file).parent == Path(sys.modules[module].__file__ or "").parent
    )
