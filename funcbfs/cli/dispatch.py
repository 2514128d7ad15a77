"""Running one command. An error is one line on standard error, with a status that is not 0."""

import io
import os
import re
import sys
import warnings
from collections.abc import Sequence

from funcbfs import progress
from funcbfs.cli.arguments import UsageError, parser
from funcbfs.cli.outputs import destinations
from funcbfs.errors import FormatWarning, FuncBFSError
from funcbfs.files import descriptor_of
from funcbfs.reports.table import printable

_FAILED, _MISUSED, _INTERRUPTED = 1, 2, 130

# Messages name the library's arguments, which here are options.
_OPTIONS = (
    (r"\ballow_blank=True\b", "--allow-blank"),
    (r"\bheader=True\b", "--header"),
    (r"\bheader=False\b", "--no-header"),
    (r"\bdirected=(?!\w)", "--directed or --undirected"),
    (r'\bformat="(\w+)"', r"--format \1"),
    (r"\b(columns|encoding|format)=(?!\w)", r"--\1"),
    (r"\bmax_depth must", "--max-depth must"),
    (r"\bn_jobs cannot", "--jobs cannot"),
)


def _reworded(message: object) -> str:
    text = str(message)
    for argument, option in _OPTIONS:
        text = re.sub(argument, option, text)
    return text


def _say(kind: str, message: object) -> None:
    progress.clear()
    print(f"funcbfs: {kind}: {printable(message)}", file=sys.stderr)


def dispatch(argv: Sequence[str] | None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with progress.shown(), warnings.catch_warnings():
        warnings.simplefilter("always", FormatWarning)
        warnings.showwarning = lambda message, *_, **__: _say("warning", _reworded(message))
        try:
            options = parser().parse_args(argv)
            output = options.command(options)
            progress.clear()
            piped = any(descriptor_of(path) == 1 for path in destinations(options))
            print(output, file=sys.stderr if piped else sys.stdout, flush=True)
        except UsageError as error:
            _say("error", error)
            return _MISUSED
        except BrokenPipeError:
            # Python would otherwise fail again as it flushes at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return _FAILED
        except (FuncBFSError, MemoryError, OSError) as error:
            _say("error", _reworded(error) or "out of memory")
            return _FAILED
        except KeyboardInterrupt:
            _say("error", "interrupted")
            return _INTERRUPTED
    return 0
