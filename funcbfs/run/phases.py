"""`do` notation for a level, in which a line can say what its cost was spent on."""

import functools
from collections.abc import Callable, Generator
from typing import Any, Concatenate, ParamSpec

from funcbfs.cost import Costed
from funcbfs.cost.monad import bind_all
from funcbfs.run.state import SearchState, amended, stretches_of

P = ParamSpec("P")

Program = Generator[Costed[Any], Any, Any]
"""A `do` block."""

Line = tuple[str, Costed[Any]]
Lines = Generator[Line | Costed[Any], Any, Any]
"""A `do` block that may yield `name, costed` as well as `costed`."""


def run_lines(block: Lines) -> tuple[Costed[Any], list[Line]]:
    """Bind a block's lines in order. Gives what it returns, and the lines that had names."""
    named: list[Line] = []

    def costed(line: Line | Costed[Any]) -> Costed[Any]:
        if not isinstance(line, tuple):
            return line
        named.append(line)
        return line[1]

    return bind_all(block, costed), named


def phased(
    level: Callable[Concatenate[SearchState, P], Lines],
) -> Callable[Concatenate[SearchState, P], Costed[SearchState]]:
    """Make a step of a block that ends in `advance`. Its named lines join that trace row."""

    @functools.wraps(level)
    def step(state: SearchState, /, *args: P.args, **kwargs: P.kwargs) -> Costed[SearchState]:
        if state.done:
            return Costed.pure(state)
        ran, named = run_lines(level(state, *args, **kwargs))
        stretches = stretches_of(ran.value)
        row = stretches[-1].row(0)
        row = row.spending((*[(name, line.cost) for name, line in named], *row.spent))
        return Costed(amended(ran.value, stretches=stretches.set(-1, row)), ran.cost)

    return step
