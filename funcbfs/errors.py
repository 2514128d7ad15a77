"""Every error funcbfs raises on purpose. Each is also the built-in that a caller would catch."""

import sys
import warnings


class FuncBFSError(Exception):
    """The base of all funcbfs errors."""


class InvalidValueError(FuncBFSError, ValueError):
    """An argument has the right type and an impossible value."""


class InvalidTypeError(FuncBFSError, TypeError):
    """An argument has the wrong type."""


class OutOfRangeError(FuncBFSError, IndexError):
    """An index, level or depth lies outside what exists."""


class UnknownVertexError(FuncBFSError, KeyError, ValueError):
    """A label names no vertex of the graph."""

    def __str__(self) -> str:
        # KeyError would put the whole message in quotes.
        return Exception.__str__(self)


class TooLargeError(FuncBFSError, MemoryError, ValueError):
    """A size is beyond the library's limits or this machine's memory."""


class FormatError(FuncBFSError, ValueError):
    """A graph file is damaged or ambiguous."""


class FormatWarning(UserWarning):
    """An input was read on an assumption that the caller should check."""


class CostWarning(UserWarning):
    """A cost was dropped, or a `Costed` was used in place of its value."""


class StoreError(FuncBFSError, ValueError):
    """A stored graph is damaged, too new, or not a stored graph at all."""


class ValidationError(FuncBFSError, ValueError):
    """A parent array is not a breadth-first tree. `rule` (1 to 5) and `vertex` say why."""

    def __init__(self, message: str, rule: int | None = None, vertex: object = None) -> None:
        super().__init__(message)
        self.rule = rule
        self.vertex = vertex


class WorkerError(FuncBFSError, RuntimeError):
    """A cluster lost a task, or has no worker left to run it."""


class MissingExtraError(FuncBFSError, ImportError):
    """A feature needs an optional dependency that is not installed."""


class FileError(FuncBFSError, OSError):
    """The operating system refused a read or a write."""


class MissingFileError(FileError, FileNotFoundError):
    """A path leads nowhere."""


class OccupiedPathError(FileError, FileExistsError):
    """A path holds something that funcbfs will not replace."""


def file_error(error: OSError, action: str, path: object) -> FileError:
    """Restate an operating-system error as ours, keeping its `errno`."""
    kind = MissingFileError if isinstance(error, FileNotFoundError) else FileError
    restated = kind(f"cannot {action} {path}: {error.strerror or error}")
    restated.errno = error.errno
    return restated


def doubt(message: str) -> None:
    """Give a `FormatWarning` at the line that called into the package."""
    frame, level = sys._getframe(1), 2  # noqa: SLF001
    while frame.f_back and str(frame.f_globals.get("__name__")).startswith("funcbfs."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, FormatWarning, stacklevel=level)
