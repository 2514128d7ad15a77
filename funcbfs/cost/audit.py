"""Noticing the costs that a user's function loses, and the copies that it is charged for.

An audit is open while a step, a `do` function or a parallel task runs. Each `Costed` that is made
meanwhile belongs to it. To read one's value is to owe its cost, until something reads that too.
"""

from __future__ import annotations

import contextvars
import warnings
from types import FrameType, TracebackType
from typing import Any, NamedTuple

from funcbfs.errors import CostWarning

_DROPPED = (
    "this line reads .value, and its cost is never added to the total; write `x = yield ...` in a "
    "@fb.do function, or use .bind or .map"
)
_FORGOTTEN = "; a Costed seems to stand for its value, so is a `yield` or a `.value` missing?"


class Place(NamedTuple):
    """A line of a user's code."""

    file: str
    line: int
    names: dict[str, Any]

    @staticmethod
    def of(frame: FrameType) -> Place:
        return Place(frame.f_code.co_filename, frame.f_lineno, frame.f_globals)

    def warn(self, message: str) -> None:
        module, seen = self.names.get("__name__"), self.names.setdefault("__warningregistry__", {})
        warnings.warn_explicit(message, CostWarning, self.file, self.line, str(module), seen)


def is_ours(names: dict[str, Any]) -> bool:
    """Whether these are the globals of a module of the package."""
    return str(names.get("__name__")).startswith("funcbfs.")


class Audit:
    __slots__ = ("_token", "copied", "copies", "misused", "owed")

    def __enter__(self) -> Audit:
        self.owed: dict[object, Place] = {}
        self.copies = self.copied = 0  # updates that were charged a copy, and the work of those
        self.misused = False  # a `Costed` was compared, or taken for a truth value
        self._token = _open.set(self)
        return self

    def __exit__(self, _: Any, error: BaseException | None, __: TracebackType | None) -> None:
        _open.reset(self._token)
        if self.copies:
            note_copies(self.copies, self.copied)
        if error is None:
            for place in (
                {place[:2]: place for place in self.owed.values()}.values() if self.owed else ()
            ):
                place.warn(_DROPPED)
        elif isinstance(error, AttributeError | LookupError | TypeError | ValueError):
            text = error.args[0] if len(error.args) == 1 else None
            if isinstance(text, str) and (self.misused or "Costed" in text) and "yield" not in text:
                error.args = (text + _FORGOTTEN,)


_open: contextvars.ContextVar[Audit | None] = contextvars.ContextVar("audit", default=None)
open_audit = _open.get


def note_copies(count: int, work: int) -> None:
    if audit := open_audit():
        audit.copies, audit.copied = audit.copies + count, audit.copied + work


def misused(message: str) -> None:
    """Warn at the line that called our caller."""
    if audit := open_audit():
        audit.misused = True
    warnings.warn(message, CostWarning, stacklevel=3)
