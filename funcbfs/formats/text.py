"""A graph file as blocks of decoded lines. Only this module knows compression and encodings."""

from __future__ import annotations

import bz2
import codecs
import contextlib
import gzip
import io
import itertools
import lzma
import re
import shutil
import tempfile
import warnings
import zlib
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import IO, Any, NamedTuple

from funcbfs import progress
from funcbfs.errors import FormatError, FormatWarning, InvalidValueError
from funcbfs.files import os_errors
from funcbfs.storage.layout import MAGIC

BLOCK_CHARACTERS = 1 << 20
LONGEST_LINE = 1 << 28
SAMPLE_LINES = 200

_UNPACKERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_NOT_TEXT = {
    MAGIC: "this is a stored graph; open it with open_graph",
    b"PK\x03\x04": "this is a zip archive or a workbook; extract it, or export it as CSV",
    b"\x28\xb5\x2f\xfd": "this is compressed with zstd; use gzip, bzip2, xz or plain text",
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
PACKED_SUFFIXES = (".gz", ".bz2", ".xz")

Line = tuple[int, str]


class Block(NamedTuple):
    """Whole lines, each ending in a newline, and the number of the first."""

    first: int
    text: str

    def lines(self) -> Iterator[Line]:
        return enumerate(self.text.split("\n")[:-1], self.first)


def quoted(text: str) -> str:
    """A file's own text, made safe and short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


class Text:
    """Bytes that are not UTF-8 pass through as surrogates, and matter only in a name."""

    def __init__(self, path: Path, encoding: str | None, block: int | None = None) -> None:
        self.path, self.encoding = path, encoding
        self.block = block or BLOCK_CHARACTERS
        self.last_line = 0
        if encoding is not None:
            try:
                io.TextIOWrapper(io.BytesIO(), encoding)
            except (LookupError, TypeError, ValueError):
                raise InvalidValueError(f"{encoding!r} is not a known text encoding") from None

    @property
    def plain_name(self) -> Path:
        """The path without a compression suffix."""
        return (
            self.path.with_suffix("") if self.path.suffix.lower() in PACKED_SUFFIXES else self.path
        )

    @property
    def suffix(self) -> str:
        return self.plain_name.suffix.lower()

    def error(self, line: int | None, cause: str) -> FormatError:
        return FormatError(self._located(line, cause))

    def warn(self, line: int | None, cause: str) -> None:
        warnings.warn(self._located(line, cause), FormatWarning, stacklevel=2)

    def _located(self, line: int | None, cause: str) -> str:
        return f"{self.path}, line {line}: {cause}" if line else f"{self.path}: {cause}"

    def line_with(self, fragment: str) -> int | None:
        return next((number for number, line in self.lines() if fragment in line), None)

    @cached_property
    def _spool(self) -> IO[bytes] | None:
        """A pipe's contents, since a file is read more than once."""
        if not self.path.is_fifo():
            return None
        spool = tempfile.NamedTemporaryFile(prefix="funcbfs-")  # noqa: SIM115
        with self.path.open("rb") as pipe:
            shutil.copyfileobj(pipe, spool)
        spool.flush()
        return spool

    @contextlib.contextmanager
    def _open(self) -> Iterator[tuple[IO[str], IO[bytes], int]]:
        with os_errors("read", self.path):
            path = Path(self._spool.name) if self._spool else self.path
            raw, size = path.open("rb"), path.stat().st_size
        with raw:
            stream: Any = raw
            for magic, unpack in _UNPACKERS.items():
                if re.match(magic, raw.peek(16)):
                    stream = io.BufferedReader(unpack(raw))
            with io.TextIOWrapper(stream, *self._codec(stream.peek(4096)[:4096])) as text:
                yield text, raw, size

    def _codec(self, start: bytes) -> tuple[str, str]:
        for magic, cause in _NOT_TEXT.items():
            if start.startswith(magic):
                raise self.error(None, cause)
        if start[257:262] == b"ustar":
            raise self.error(None, "this is a tar archive; extract the graph's file from it")
        marked = next((name for mark, name in _MARKS if start.startswith(mark)), None)
        if marked or self.encoding:
            return marked or str(self.encoding), "strict"
        even, odd = start[0::2].count(0), start[1::2].count(0)
        if max(even, odd) > max(len(start) // 10, 8 * min(even, odd)):
            return "utf-16-be" if even > odd else "utf-16-le", "strict"
        return "utf-8", "surrogateescape"

    def blocks(self, after: int = 0) -> Iterator[Block]:
        """The lines after line `after`."""
        first = 1
        try:
            with self._open() as (stream, raw, size):
                while text := stream.read(self.block):
                    block = Block(first, self._whole_lines(first, text, stream))
                    self.last_line = first + block.text.count("\n") - 1
                    first = self.last_line + 1
                    progress.report("reading", raw.tell(), size)
                    if block.first > after:
                        yield block
                    elif first > after + 1:
                        yield Block(after + 1, block.text.split("\n", after + 1 - block.first)[-1])
        except UnicodeError as error:
            cause = f"from here on the text does not decode ({error}); pass the right encoding="
            raise self.error(first, cause) from None
        except (EOFError, OSError, lzma.LZMAError, zlib.error) as error:
            if getattr(error, "errno", None):
                with os_errors("read", self.path):
                    raise
            raise self.error(
                first, f"the compressed data is truncated or damaged ({error})"
            ) from None

    def _whole_lines(self, first: int, text: str, stream: IO[str]) -> str:
        if "\0" not in text and not text.endswith("\n"):
            rest = stream.readline(LONGEST_LINE)
            if len(rest) == LONGEST_LINE:
                raise self.error(
                    first + text.count("\n"), f"the line has over {len(rest):,} characters"
                )
            text += rest
        if "\0" in text:
            line = first + text.count("\n", 0, text.index("\0"))
            raise self.error(line, "a NUL byte: this is binary data, or text that needs encoding=")
        # Marks turn up inside files that were joined, and DOS ended a file with Ctrl-Z.
        text = text.replace("\ufeff", "").removesuffix("\x1a")
        return text if text.endswith("\n") else text + "\n"

    def lines(self, after: int = 0) -> Iterator[Line]:
        return itertools.chain.from_iterable(block.lines() for block in self.blocks(after))

    @cached_property
    def sample(self) -> list[Line]:
        """The first lines, up to SAMPLE_LINES that are neither blank nor comments, trimmed."""
        lines: list[Line] = []
        content = 0
        for number, line in self.lines():
            if not line.strip(" \t,;"):
                continue
            comment = line.lstrip().startswith(("# ", "%", "c "))
            if not comment or len(lines) < 50 * SAMPLE_LINES:
                lines.append((number, line))
            content += not comment
            if content == SAMPLE_LINES:
                break
        return lines


def content(lines: Iterable[Line], comments: str) -> Iterator[Line]:
    """The lines that are neither blank nor begin with one of the `comments` characters."""
    for number, line in lines:
        if (start := line.lstrip(' \t,;"\xa0')[:1]) and start not in comments:
            yield number, line
