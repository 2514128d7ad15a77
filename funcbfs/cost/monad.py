"""Work and span, and the monad that records them."""

from __future__ import annotations

import functools
import numbers
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

from funcbfs.checks import whole_number
from funcbfs.cost import charges
from funcbfs.errors import InvalidTypeError, InvalidValueError

P = ParamSpec("P")
T_co = TypeVar("T_co", covariant=True)
U = TypeVar("U")


@dataclass(frozen=True, slots=True, init=False)
class Cost:
    """The work and span of a computation.

    `+` gives the cost of one thing after another.

    Parameters
    ----------
    work
        The number of operations.
    span
        The longest chain of them that must run in order.

    Examples
    --------
    >>> Cost(100, 4) + Cost(20, 2)
    Cost(work=120, span=6)
    """

    work: int = 0
    span: int = 0

    def __init__(self, work: int = 0, span: int = 0) -> None:
        if type(work) is not int or type(span) is not int or work | span < 0:
            work, span = whole_number(work, "work"), whole_number(span, "span")
        _set_work(self, work)
        _set_span(self, span)

    def __add__(self, other: Cost) -> Cost:
        if other is FREE:
            return self
        if not isinstance(other, Cost):
            return NotImplemented
        return other if self is FREE else Cost(self.work + other.work, self.span + other.span)

    @property
    def parallelism(self) -> float:
        """Work over span: the most processors that the run could keep busy. 1 if it did nothing."""
        return self.work / self.span if self.span else float(max(self.work, 1))

    def time_on(self, p: float) -> float:
        """Bound the time on some processors, by Brent's theorem.

        Parameters
        ----------
        p
            The number of processors.

        Returns
        -------
        float
            work / p + span.

        Examples
        --------
        >>> Cost(100, 4).time_on(10)
        14.0
        """
        if not isinstance(p, numbers.Real) or not p >= 1:
            raise InvalidValueError(f"p must be a number of processors, at least 1, not {p!r}")
        return self.work / p + self.span


# A frozen dataclass's own __init__ is several times slower, and a search makes many of these.
_set_work, _set_span = vars(Cost)["work"].__set__, vars(Cost)["span"].__set__

FREE = Cost()


@functools.lru_cache(maxsize=4096)
def each(count: int) -> Cost:
    """One operation on each of `count` items, in parallel."""
    return Cost(*charges.each(count))


@functools.lru_cache(maxsize=4096)
def twice(count: int) -> Cost:
    return each(count) + each(count)


@dataclass(frozen=True, slots=True, init=False)
class Costed(Generic[T_co]):
    """A value, with the work and span of computing it.

    This is the cost monad. `bind` and `do` add up the costs of a program's parts.

    Parameters
    ----------
    value
        The answer.
    cost
        Its `Cost`, by default none.

    Examples
    --------
    >>> Costed(3, Cost(10, 2)).bind(lambda x: Costed(x + 1, Cost(5, 5)))
    Costed(value=4, cost=Cost(work=15, span=7))
    """

    value: T_co
    cost: Cost = FREE

    def __init__(self, value: T_co, cost: Cost = FREE) -> None:
        if not isinstance(cost, Cost):
            raise InvalidTypeError(f"cost must be a Cost, not {type(cost).__name__}")
        _set_value(self, value)
        _set_cost(self, cost)

    def __eq__(self, other: object) -> bool:
        """Equal costs and equal values. Arrays among the values compare as wholes."""
        if not isinstance(other, Costed):
            return NotImplemented
        return self.cost == other.cost and _same(self.value, other.value)

    def __hash__(self) -> int:
        return hash((self.value, self.cost))

    @staticmethod
    def pure(value: U) -> Costed[U]:
        """Wrap a value that cost nothing.

        Parameters
        ----------
        value
            Anything.

        Returns
        -------
        Costed
            Its work and span are 0.

        Examples
        --------
        >>> Costed.pure(3)
        Costed(value=3, cost=Cost(work=0, span=0))
        """
        return Costed(value)

    def map(self, function: Callable[[T_co], U]) -> Costed[U]:
        """Apply a function that costs nothing.

        Parameters
        ----------
        function
            It takes the value, and returns a plain one.

        Returns
        -------
        Costed
            The new value, with the same work and span.

        Examples
        --------
        >>> Costed(3, Cost(10, 2)).map(str)
        Costed(value='3', cost=Cost(work=10, span=2))
        """
        return Costed(function(self.value), self.cost)

    def bind(self, function: Callable[[T_co], Costed[U]]) -> Costed[U]:
        """Run a costed function after this one.

        Parameters
        ----------
        function
            It takes the value, and returns a `Costed`.

        Returns
        -------
        Costed
            Its value, with the sums of the two works and of the two spans.

        Examples
        --------
        >>> Costed(3, Cost(10, 2)).bind(lambda x: Costed(x + 1, Cost(5, 5))).cost
        Cost(work=15, span=7)
        """
        if type(after := function(self.value)) is not Costed:
            expect_costed(after, "the function given to bind must return")
        return Costed(after.value, self.cost + after.cost)


_set_value, _set_cost = vars(Costed)["value"].__set__, vars(Costed)["cost"].__set__


def _same(left: Any, right: Any) -> bool:
    if left is right:
        return True
    if isinstance(left, np.ndarray) or isinstance(right, np.ndarray):
        if type(left) is type(right) and left.dtype.kind == right.dtype.kind != "O":
            return np.array_equal(left, right, equal_nan=left.dtype.kind in "fcmM")
        return _same(*(x.tolist() if isinstance(x, np.ndarray) else x for x in (left, right)))
    if any(isinstance(left, kind) and isinstance(right, kind) for kind in (list, tuple)):
        return len(left) == len(right) and all(map(_same, left, right))
    if isinstance(left, dict) and isinstance(right, dict):
        return left.keys() == right.keys() and all(_same(left[key], right[key]) for key in left)
    equal = left == right
    return bool(np.asarray(equal).all() if hasattr(equal, "__array__") else equal)


def expect_costed(value: Costed[U], demand: str) -> Costed[U]:
    if not isinstance(value, Costed):
        raise InvalidTypeError(
            f"{demand} a Costed, not {type(value).__name__}; Costed.pure wraps a free value"
        )
    return value


def do(program: Callable[P, Generator[Costed[Any], Any, U]]) -> Callable[P, Costed[U]]:
    """Write a costed function as a generator, in which each `yield` adds a cost.

    Parameters
    ----------
    program
        A generator function. `x = yield costed` gives it the value of a `Costed`. It returns a
        plain value.

    Returns
    -------
    function
        It returns that value as a `Costed`, with the total work and span of all that was yielded.

    Examples
    --------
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
        return bind_all(steps, _yielded)

    return run


def _yielded(step: Costed[U]) -> Costed[U]:
    return expect_costed(step, "a @do function must yield")


def bind_all(block: Generator[Any, Any, U], costed: Callable[[Any], Costed[Any]]) -> Costed[U]:
    """Run a generator, binding `costed` of each thing that it yields."""
    value, work, span = None, 0, 0
    while True:
        try:
            line = block.send(value)
        except StopIteration as stop:
            return Costed(stop.value, Cost(work, span))
        step = costed(line)
        value, work, span = step.value, work + step.cost.work, span + step.cost.span
