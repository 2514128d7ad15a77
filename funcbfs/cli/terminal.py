"""Standard error: messages, and a progress line if it is a terminal."""

import contextlib
import shutil
import time
from typing import TextIO

from funcbfs import progress
from funcbfs.reports.table import printable

_QUIET_SECONDS = 0.5  # quick work shows nothing
_REDRAW_SECONDS = 0.1
_BAR = 24


class Terminal(contextlib.ExitStack):
    def __init__(self, stream: TextIO) -> None:
        super().__init__()
        self._stream, self._drawn = stream, 0
        self._started = time.monotonic()
        self._due = self._started + _QUIET_SECONDS
        if stream.isatty():
            self.enter_context(progress.listening(self._draw))
            self.callback(self.clear)

    def _draw(self, stage: str, done: int, total: int | None) -> None:
        now = time.monotonic()
        if now < self._due:
            return
        self._due = now + _REDRAW_SECONDS
        if total:
            share = min(done / total, 1)
            state = f"[{'#' * round(_BAR * share):<{_BAR}}] {share:4.0%}"
        else:
            state = f"{done:,}"
        line = f"{stage} {state}  {now - self._started:.0f} s"[
            : shutil.get_terminal_size().columns - 1
        ]
        self._stream.write(f"\r{line:<{self._drawn}}")
        self._stream.flush()
        self._drawn = len(line)

    def clear(self) -> None:
        if self._drawn:
            self._stream.write(f"\r{'':<{self._drawn}}\r")
            self._stream.flush()
            self._drawn = 0

    def say(self, kind: str, message: object) -> None:
        self.clear()
        print(f"funcbfs: {kind}: {printable(message)}", file=self._stream)
