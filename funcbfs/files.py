"""Paths from callers, and files that are written whole or not at all."""

import contextlib
import os
import secrets
import stat
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from funcbfs.errors import (
    FuncBFSError,
    InvalidTypeError,
    InvalidValueError,
    OccupiedPathError,
    file_error,
)

PathLike = str | os.PathLike[str]


def as_path(path: Any, name: str = "path") -> Path:
    if not isinstance(path, str | bytes | os.PathLike):
        raise InvalidTypeError(f"{name} must be a string or a Path, not {type(path).__name__}")
    text = os.fsdecode(path)
    if not text or "\0" in text:
        raise InvalidValueError(f"{name} {text!r} cannot name a file")
    return Path(text)


@contextlib.contextmanager
def os_errors(action: str, path: object) -> Iterator[None]:
    """Restate the operating system's errors in the block as ours."""
    try:
        yield
    except OSError as error:
        if isinstance(error, FuncBFSError):
            raise
        raise file_error(error, action, path) from error


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A new file that takes the place of `path` if the block succeeds, and vanishes if not."""
    target = Path(os.path.realpath(path))  # through a link, as an ordinary write would go
    partial = target.with_name(f"{target.name[:50]}.partial-{secrets.token_hex(4)}")
    with os_errors("write", path):
        if target.exists() and not target.is_file():
            raise OccupiedPathError(f"{path} exists and is not a regular file")
        try:
            with open(partial, "x+b") as file:
                if target.exists():
                    partial.chmod(stat.S_IMODE(target.stat().st_mode))
                yield file
                file.flush()
                os.fsync(file.fileno())
            os.replace(partial, target)
        finally:
            partial.unlink(missing_ok=True)
    with contextlib.suppress(OSError):  # not every system can sync a folder
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
