"""Long jobs say how far they are: to a listener if there is one, or else on a terminal."""

import contextlib
import contextvars
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from typing import TextIO

Listener = Callable[[str, int, int | None], None]

_QUIET_SECONDS = 0.5  # quick work shows nothing
_REDRAW_SECONDS = 0.1
_BAR = 24
_TRUSTED_SECONDS = 0.25  # of a stage, before its pace says anything

_listener: contextvars.ContextVar[Listener | None] = contextvars.ContextVar(
    "listener", default=None
)


def report(stage: str, done: int, total: int | None = None) -> None:
    if hear := _listener.get():
        hear(stage, done, total)


def listener() -> Listener | None:
    return _listener.get()


@contextlib.contextmanager
def listening(hear: Listener) -> Iterator[None]:
    token = _listener.set(hear)
    try:
        yield
    finally:
        _listener.reset(token)


def _is_terminal(stream: TextIO | None) -> bool:
    try:
        return stream is not None and stream.isatty()
    except (AttributeError, ValueError):  # replaced, or closed
        return False


class _Line:
    """The last line of a terminal, which is drawn over and leaves no trace."""

    def __init__(self) -> None:
        self._width = 0
        self.notices = 0  # that are showing
        self.hold_ups = 0  # notices so far

    def draw(self, text: str) -> None:
        if (text or self._width) and _is_terminal(sys.stderr):
            text = text[: shutil.get_terminal_size().columns - 1]
            with contextlib.suppress(OSError):
                sys.stderr.write(f"\r{text:<{self._width}}" + ("" if text else "\r"))
                sys.stderr.flush()
            self._width = len(text)


_line = _Line()


def clear() -> None:
    _line.notices = 0
    _line.draw("")


def notice(text: str) -> None:
    """Show `text` on a terminal until as many `end_notice` calls have come."""
    _line.notices, _line.hold_ups = _line.notices + 1, _line.hold_ups + 1
    _line.draw(f"funcbfs: {text}")


def end_notice() -> None:
    _line.notices -= 1
    if _line.notices <= 0:
        clear()


def duration(seconds: float) -> str:
    """Roughly, in the unit that suits.

    >>> duration(4.2), duration(400), duration(9000)
    ('4 s', '7 min', '2.5 h')
    """
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:,.1f} h"


class Pace:
    """Follows a job's reports, to tell how long a stage has to go. Stages may take turns."""

    def __init__(self) -> None:
        self._stages: dict[tuple[str, int | None], tuple[float, int, int]] = {}
        self._hold_ups = _line.hold_ups
        self.seconds = 0.0  # since the stage of the latest report began

    def seconds_left(self, stage: str, done: int, total: int | None) -> float | None:
        now = time.monotonic()
        if self._hold_ups != _line.hold_ups:  # a kernel was compiled, so the pace so far misleads
            self._hold_ups = _line.hold_ups
            self._stages.clear()
        began, first, last = self._stages.get((stage, total), (now, done, done))
        if done < last:  # it has begun again
            began, first = now, done
        self._stages[stage, total], self.seconds = (began, first, done), now - began
        if not total or done == first or self.seconds < _TRUSTED_SECONDS:
            return None
        return self.seconds * max(total - done, 0) / (done - first)


@contextlib.contextmanager
def when_longer(seconds: float, tell: Callable[[float], None]) -> Iterator[None]:
    """Call `tell` with the time left, once, if a stage of the block has over `seconds` to go."""
    outer, pace, told = _listener.get(), Pace(), False

    def watch(stage: str, done: int, total: int | None) -> None:
        nonlocal told
        left = pace.seconds_left(stage, done, total) or 0
        # A stage may start slowly, as when it compiles. The nearer the limit, the longer we watch.
        if not told and left > seconds and left * pace.seconds > 4 * seconds:
            told = True
            clear()
            tell(left)
        if outer:
            outer(stage, done, total)

    with listening(watch):
        yield


@contextlib.contextmanager
def shown() -> Iterator[None]:
    """Draw the block's reports on standard error, if that is a terminal and nobody listens."""
    if _listener.get() or not _is_terminal(sys.stderr):
        yield
        return
    started, pace, drawn = time.monotonic(), Pace(), False
    due = started + _QUIET_SECONDS

    def draw(stage: str, done: int, total: int | None) -> None:
        nonlocal due, drawn
        left, now = pace.seconds_left(stage, done, total), time.monotonic()
        if total is not None and done >= total:  # so that no bar outlives its stage
            if drawn:
                _line.draw("")
            drawn = False
        elif now >= due:
            due, drawn, state = now + _REDRAW_SECONDS, True, f"{done:,}"
            if total:
                state = f"[{'#' * round(_BAR * done / total):<{_BAR}}] {done / total:4.0%}"
            ahead = "" if left is None else f", about {duration(left)} left"
            _line.draw(f"{stage} {state}  {duration(now - started)}{ahead}")

    try:
        with listening(draw):
            yield
    finally:
        clear()
