"""A graph file as blocks of decoded lines. Only this module knows encodings."""

from __future__ import annotations

import codecs
import io
import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Any, NamedTuple, TypeVar

import numpy as np

from funcbfs import parallel, progress
from funcbfs.checks import require_memory
from funcbfs.errors import InvalidValueError
from funcbfs.formats import foreign
from funcbfs.formats.text.source import START_BYTES, Source
from funcbfs.lazy import lazy

BLOCK_CHARACTERS = 1 << 20
LONGEST_LINE = 1 << 28
SAMPLE_LINES = 200
LINES_A_BYTE = 64  # that a compressed file may unpack to, past its first FREE_LINES
FREE_LINES = 1 << 22

_MOST_THREADS = 4  # that one reader can feed
_HEAD_CHARACTERS = 1 << 16
_FEW = 1 << 12  # characters in a block, for a reader that may want only the first lines
_SAMPLE_CHARACTERS = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# A declaration that can be read as ASCII is wrong if it says UTF-16.
_XML_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]*encoding\s*=\s*["'](?!utf)([-\w.]+)""", re.I)

Line = tuple[int, str]
T = TypeVar("T")


class Block(NamedTuple):
    """Whole lines, each ending in a newline."""

    first: int  # the number of the first
    size: int  # in lines
    text: str
    data: memoryview  # the text in UTF-8

    @staticmethod
    def of(first: int, text: str) -> Block:
        data = text.encode("utf-8", "surrogateescape")
        size = np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n"))  # quicker than `count`
        return Block(first, int(size), text, memoryview(data))

    def after(self, line: int) -> Block:
        if (skipped := line + 1 - self.first) <= 0:
            return self
        text = self.text.split("\n", skipped)[-1]
        cut = len(self.text[: len(self.text) - len(text)].encode("utf-8", "surrogateescape"))
        return Block(line + 1, self.size - skipped, text, self.data[cut:])

    def lines(self) -> Iterator[Line]:
        return enumerate(self.text.split("\n")[:-1], self.first)


class Text(Source):
    """Bytes that are not UTF-8 pass through as surrogates, and matter only in a name."""

    def __init__(self, path: Any, encoding: str | None, block: int | None = None) -> None:
        super().__init__(path)
        self.encoding, self.block = encoding, block or BLOCK_CHARACTERS
        self.last_line = 0
        self.declared_lines = 0  # that a format's header has accounted for
        if encoding is not None and not _is_encoding(encoding):
            raise InvalidValueError(f"{encoding!r} is not a known text encoding")

    def line_with(self, fragment: str) -> int | None:
        for block in self.blocks():
            if (at := block.text.find(fragment)) >= 0:
                return block.first + block.text.count("\n", 0, at)
        return None

    @lazy
    def _codec(self) -> tuple[str, str]:
        foreign.refuse_binary(self)
        start = self.start
        marked = next((name for mark, name in _MARKS if start.startswith(mark)), None)
        if marked or self.encoding:
            return marked or str(self.encoding), "strict"
        if (said := _XML_ENCODING.match(start)) and _is_encoding(name := said[1].decode()):
            return name, "strict"
        even, odd = start[0::2].count(0), start[1::2].count(0)
        if max(even, odd) > max(len(start) // 10, 8 * min(even, odd)):
            return "utf-16-be" if even > odd else "utf-16-le", "strict"
        return "utf-8", "surrogateescape"

    def blocks(self, after: int = 0, characters: int | None = None) -> Iterator[Block]:
        """The lines after line `after`, in blocks of about so many `characters`."""
        size = min(characters or self.block, self.block)
        blocks = self._only_block if self._only_block and size >= _FEW else self._read(size)
        return (block.after(after) for block in blocks if block.first + block.size > after + 1)

    @lazy
    def _only_block(self) -> list[Block]:
        """A short file is read once, however often it is looked through."""
        return list(self._read(_FEW)) if len(self.start) < START_BYTES else []

    def _read(self, size: int) -> Iterator[Block]:
        first, codec = 1, self._codec
        try:
            with (
                self.open(lambda: first) as opened,
                io.TextIOWrapper(opened.stream, *codec) as stream,
            ):
                while text := stream.read(size):
                    block = Block.of(first, self._whole_lines(first, text, stream))
                    first += block.size
                    self.last_line = first - 1
                    self._refuse_if_inflated(opened.file.tell())
                    progress.report("reading", opened.file.tell(), opened.size)
                    yield block
        except UnicodeError as error:
            cause = f"from here on the text does not decode ({error}); pass the right encoding="
            raise self.error(first, cause) from None

    def map_blocks(self, parse: Callable[[Block], T], after: int) -> Iterator[tuple[Block, T]]:
        """Each block with what `parse` makes of it: on threads, unless memory is short."""

        def both(block: Block) -> tuple[Block, T]:
            return block, parse(block)

        threads = min(len(parallel.cuts(self.size // 16)) - 1, _MOST_THREADS)
        if threads == 1 or self.block < BLOCK_CHARACTERS:
            return map(both, self.blocks(after))
        return parallel.lazily_on_threads(both, zip(self.blocks(after)), threads)

    def _refuse_if_inflated(self, consumed: int) -> None:
        """A few bytes must not cost minutes."""
        if self.last_line > FREE_LINES + self.declared_lines + LINES_A_BYTE * consumed:
            cause = (
                f"it unpacks to over {LINES_A_BYTE} lines for each byte, which is the limit past "
                f"line {FREE_LINES:,}"
            )
            raise self.error(self.last_line, f"{cause}; if that is right, unpack it first")

    def whole(self) -> str:
        """All of it, for a format that is not read by lines."""
        parts, size = [], 0
        for block in self.blocks():
            parts.append(block.text)
            size += len(block.text)
            require_memory(12 * size, f"{self.path}, which is read whole,")
        return "".join(parts)

    @lazy
    def head(self) -> str:
        """The start of the text, enough to tell its format by."""
        head = ""
        for block in self.blocks(0, _HEAD_CHARACTERS):
            if len(head := head + block.text[:_HEAD_CHARACTERS]) >= _HEAD_CHARACTERS:
                break
        return head

    def _whole_lines(self, first: int, text: str, stream: IO[str]) -> str:
        if "\0" not in text and not text.endswith("\n"):
            rest = stream.readline(LONGEST_LINE)
            if len(rest) == LONGEST_LINE:
                cause = f"the line has over {len(rest):,} characters"
                raise self.error(first + text.count("\n"), cause)
            text += rest
        if "\0" in text:
            line = first + text.count("\n", 0, text.index("\0"))
            raise self.error(line, "a NUL byte: this is binary data, or text that needs encoding=")
        # Marks turn up inside files that were joined, and DOS ended a file with Ctrl-Z.
        text = text.replace("\ufeff", "").removesuffix("\x1a")
        return text if text.endswith("\n") else text + "\n"

    def lines(self, after: int = 0) -> Iterator[Line]:
        """Some blank ones may be left out."""
        blocks = (block for block in self.blocks(after, _FEW) if not block.text.isspace())
        return itertools.chain.from_iterable(block.lines() for block in blocks)

    @lazy
    def sample(self) -> list[Line]:
        """The first lines, up to SAMPLE_LINES that are neither blank nor comments, trimmed."""
        lines: list[Line] = []
        content = characters = 0
        for number, line in self.lines():
            if not line.strip(" \t,;"):
                continue
            comment = line.lstrip().startswith(("# ", "%", "c "))
            if not comment or len(lines) < 50 * SAMPLE_LINES:
                lines.append((number, line))
            content += not comment
            characters += 0 if comment else len(line)
            if content == SAMPLE_LINES or (content > 2 and characters > _SAMPLE_CHARACTERS):
                break
        return lines


def _is_encoding(name: str) -> bool:
    try:
        io.TextIOWrapper(io.BytesIO(), name)
    except (LookupError, TypeError, ValueError):
        return False
    return True


def content(lines: Iterable[Line], comments: str) -> Iterator[Line]:
    """The lines that are neither blank nor begin with one of the `comments` characters."""
    for number, line in lines:
        if (start := line.lstrip(' \t,;"\xa0')[:1]) and start not in comments:
            yield number, line
