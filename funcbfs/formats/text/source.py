"""A graph file's bytes: from a path, a pipe or standard input, plain, compressed or zipped."""

import bz2
import contextlib
import gzip
import io
import lzma
import re
import shutil
import stat
import sys
import tempfile
import weakref
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from funcbfs.errors import FormatError, FuncBFSError, doubt
from funcbfs.files import UNFINISHED, as_path, os_errors
from funcbfs.lazy import lazy

PACKED_SUFFIXES = (".gz", ".bz2", ".xz")
START_BYTES = 4096

_UNPACKERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_PAPERWORK = re.compile(
    r"(?:.*/)?(?:\..*|(?:readme|licen[cs]e|copying|citation)\b.*|)|__MACOSX/.*", re.I | re.S
)
_DAMAGE = (EOFError, OSError, lzma.LZMAError, zlib.error, zipfile.BadZipFile)


def _remove(spool: Path) -> None:
    spool.unlink(missing_ok=True)
    UNFINISHED.discard(spool)


class Opened(NamedTuple):
    stream: io.BufferedReader  # unpacked
    file: IO[bytes]
    size: int  # of the file


class Source:
    """It can be opened many times. "-" is standard input."""

    def __init__(self, path: Any) -> None:
        self.piped = isinstance(path, str) and path == "-"
        self.path = Path("standard input") if self.piped else as_path(path)

    def error(self, line: int | None, cause: str) -> FormatError:
        return FormatError(self._located(line, cause))

    def warn(self, line: int | None, cause: str) -> None:
        doubt(self._located(line, cause))

    def _located(self, line: int | None, cause: str) -> str:
        return f"{self.path}, line {line}: {cause}" if line else f"{self.path}: {cause}"

    @lazy
    def _file(self) -> Path:
        """The file itself, or a copy of a pipe's contents, since it is read more than once."""
        if not self.piped and not stat.S_ISFIFO(self.path.stat().st_mode):
            return self.path
        descriptor, name = tempfile.mkstemp(prefix="funcbfs-")
        UNFINISHED.add(Path(name))
        weakref.finalize(self, _remove, Path(name))
        with open(descriptor, "wb") as spool:
            if not self.piped:
                with self.path.open("rb") as pipe:
                    shutil.copyfileobj(pipe, spool)
            elif hasattr(sys.stdin, "buffer"):
                shutil.copyfileobj(sys.stdin.buffer, spool)
            elif sys.stdin:
                spool.write(sys.stdin.read().encode("utf-8", "surrogateescape"))
        return Path(name)

    @property
    def size(self) -> int:
        with os_errors("read", self.path):
            return self._file.stat().st_size

    @lazy
    def _member(self) -> str | None:
        """The graph's name in a zip archive. None if this is none, or is itself a matrix."""
        with self._damage_explained(None), self._file.open("rb") as file:
            if file.peek(4)[:4] not in (b"PK\x03\x04", b"PK\x05\x06"):
                return None
            try:
                names = zipfile.ZipFile(file).namelist()
            except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
                cause = f"this zip archive is truncated or damaged ({error})"
                raise self.error(None, cause) from None
        if "[Content_Types].xml" in names or "content.xml" in names:
            cause = "this is a workbook or a document; export the sheet of edges as CSV"
            raise self.error(None, cause)
        if names and all(name.endswith(".npy") for name in names):
            return None
        graphs = [name for name in names if not _PAPERWORK.fullmatch(name)]
        if len(graphs) != 1:
            cause = f"this zip archive holds {len(graphs)} files, such as {graphs[:4]}"
            raise self.error(None, f"{cause}; extract the graph's")
        return graphs[0]

    @property
    def plain_name(self) -> Path:
        """The path without a compression suffix, or the name in the archive."""
        name = Path(PurePosixPath(self._member).name) if self._member else self.path
        return name.with_suffix("") if name.suffix.lower() in PACKED_SUFFIXES else name

    @property
    def suffix(self) -> str:
        return self.plain_name.suffix.lower()

    @contextlib.contextmanager
    def _damage_explained(self, line: Callable[[], int] | None) -> Iterator[None]:
        try:
            yield
        except _DAMAGE as error:
            if isinstance(error, FuncBFSError):
                raise
            if getattr(error, "errno", None):
                with os_errors("read", self.path):
                    raise
            cause = f"the compressed data is truncated or damaged ({error})"
            raise self.error(line() if line else None, cause) from None

    @contextlib.contextmanager
    def open(self, line: Callable[[], int] | None = None) -> Iterator[Opened]:
        """`line` says how far the reader is, should the data turn out damaged."""
        member = self._member
        with self._damage_explained(line), self._file.open("rb") as file:
            stream: Any = file
            if member:
                try:
                    stream = io.BufferedReader(zipfile.ZipFile(file).open(member))  # noqa: SIM115
                except (RuntimeError, ValueError) as error:  # a password, or an unknown method
                    raise self.error(None, f"this zip archive cannot be opened: {error}") from None
            for magic, unpack in _UNPACKERS.items():
                if re.match(magic, stream.peek(16)):
                    stream = io.BufferedReader(unpack(stream))
            yield Opened(stream, file, self.size)

    @lazy
    def start(self) -> bytes:
        """The first bytes, unpacked."""
        with self.open() as opened:
            return opened.stream.read(START_BYTES)
