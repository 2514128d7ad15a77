"""Work and span, and the monad that records them."""

from __future__ import annotations

import functools
import numbers
from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass
from typing import Any, Generic, ParamSpec, TypeVar

from funcbfs.checks import whole_number
from funcbfs.errors import InvalidTypeError, InvalidValueError

P = ParamSpec("P")
T_co = TypeVar("T_co", covariant=True)
U = TypeVar("U")


@dataclass(frozen=True, slots=True)
class Cost:
    """`work` counts operations, and `span` the longest chain of them that must run in order.

    `+` composes in sequence.

    >>> Cost(100, 4) + Cost(20, 2)
    Cost(work=120, span=6)
    """

    work: int = 0
    span: int = 0

    def __post_init__(self) -> None:
        if type(self.work) is not int or type(self.span) is not int or self.work | self.span < 0:
            object.__setattr__(self, "work", whole_number(self.work, "work"))
            object.__setattr__(self, "span", whole_number(self.span, "span"))

    def __add__(self, other: Cost) -> Cost:
        if not isinstance(other, Cost):
            return NotImplemented
        return Cost(self.work + other.work, self.span + other.span)

    @property
    def parallelism(self) -> float:
        """Work over span: the most processors that the run could keep busy. 1 if it did nothing."""
        return self.work / self.span if self.span else float(max(self.work, 1))

    def time_on(self, p: float) -> float:
        """Brent's bound on the steps that `p` processors take: work / p + span."""
        if not isinstance(p, numbers.Real) or not p >= 1:
            raise InvalidValueError(f"p must be a number of processors, at least 1, not {p!r}")
        return self.work / p + self.span


FREE = Cost()


def side_by_side(costs: Iterable[Cost]) -> Cost:
    """The cost of running k tasks in parallel, under a balanced tree of k - 1 binary forks."""
    tasks = list(costs)
    forks = max(len(tasks) - 1, 0)
    longest = max((cost.span for cost in tasks), default=0)
    return Cost(sum(cost.work for cost in tasks) + forks, longest + forks.bit_length())


@dataclass(frozen=True, slots=True)
class Costed(Generic[T_co]):
    """A value with the cost of computing it.

    >>> Costed(3, Cost(10, 2)).bind(lambda x: Costed(x + 1, Cost(5, 5)))
    Costed(value=4, cost=Cost(work=15, span=7))
    """

    value: T_co
    cost: Cost = FREE

    def __post_init__(self) -> None:
        if not isinstance(self.cost, Cost):
            raise InvalidTypeError(f"cost must be a Cost, not {type(self.cost).__name__}")

    @staticmethod
    def pure(value: U) -> Costed[U]:
        """`value` at no cost."""
        return Costed(value)

    def map(self, function: Callable[[T_co], U]) -> Costed[U]:
        """Apply a function that costs nothing."""
        return Costed(function(self.value), self.cost)

    def bind(self, function: Callable[[T_co], Costed[U]]) -> Costed[U]:
        """Run a costed function after this one."""
        after = _expect_costed(function(self.value), "the function given to bind must return")
        return Costed(after.value, self.cost + after.cost)


def _expect_costed(value: Costed[U], demand: str) -> Costed[U]:
    if not isinstance(value, Costed):
        raise InvalidTypeError(
            f"{demand} a Costed, not {type(value).__name__}; Costed.pure wraps a free value"
        )
    return value


def par(*tasks: Callable[[], Costed[Any]]) -> Costed[tuple[Any, ...]]:
    """Cost functions of no arguments as parallel tasks, and return their values.

    They are evaluated from left to right, so that the cost never depends on a schedule.

    >>> par(lambda: Costed("a", Cost(10, 3)), lambda: Costed("b", Cost(20, 5)))
    Costed(value=('a', 'b'), cost=Cost(work=31, span=6))
    """
    if not all(map(callable, tasks)):
        raise InvalidTypeError("par takes functions of no arguments, such as lambda: seq.sort(xs)")
    done = [_expect_costed(task(), "each task of par must return") for task in tasks]
    return Costed(tuple(task.value for task in done), side_by_side(task.cost for task in done))


def do(program: Callable[P, Generator[Costed[Any], Any, U]]) -> Callable[P, Costed[U]]:
    """Make a costed function of a generator: `x = yield costed` binds, and `return` is `pure`.

    >>> @do
    ... def twice(x):
    ...     once = yield Costed(x + 1, Cost(1, 1))
    ...     return (yield Costed(once + 1, Cost(1, 1)))
    >>> twice(0)
    Costed(value=2, cost=Cost(work=2, span=2))
    """

    @functools.wraps(program)
    def run(*args: P.args, **kwargs: P.kwargs) -> Costed[U]:
        steps = program(*args, **kwargs)
        if not isinstance(steps, Generator):
            raise InvalidTypeError(f"@do needs a generator, and {run.__name__} never yields")
        value, work, span = None, 0, 0
        while True:
            try:
                step = steps.send(value)
            except StopIteration as stop:
                return Costed(stop.value, Cost(work, span))
            _expect_costed(step, "a @do function must yield")
            value, work, span = step.value, work + step.cost.work, span + step.cost.span

    return run
