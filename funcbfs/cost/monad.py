"""Work and span, and the monad that records them."""

from __future__ import annotations

import functools
import numbers
import sys
from collections.abc import Callable, Generator
from dataclasses import FrozenInstanceError, dataclass
from types import GeneratorType
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

from funcbfs.checks import whole_number
from funcbfs.cost import charges
from funcbfs.cost.audit import Audit, Place, is_ours, misused, open_audit
from funcbfs.errors import InvalidTypeError, InvalidValueError

P = ParamSpec("P")
T_co = TypeVar("T_co", covariant=True)
U = TypeVar("U")

_frame, _new = sys._getframe, object.__new__
_TAKE_IT_OUT = "use its .value, or keep its cost too with `yield` or .map"


@dataclass(frozen=True, slots=True, init=False)
class Cost:
    """The work and span of a computation.

    `+` and `sum` give the cost of one thing after another.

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
        if type(other) is not Cost and not isinstance(other, Cost):
            return NotImplemented
        if self is FREE:
            return other
        total = _new(Cost)  # a sum needs no checks
        _set_work(total, self.work + other.work)
        _set_span(total, self.span + other.span)
        return total

    def __radd__(self, other: int) -> Cost:
        """So that `sum` can start from its 0."""
        return self if type(other) is int and not other else NotImplemented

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


@functools.lru_cache(maxsize=1 << 14)
def each(count: int) -> Cost:
    """One operation on each of `count` items, in parallel."""
    return Cost(*charges.each(count))


@functools.lru_cache(maxsize=4096)
def twice(count: int) -> Cost:
    return Cost(*charges.twice(count))


@dataclass(init=False, repr=False, eq=False)
class Costed(Generic[T_co]):
    """A value, with the work and span of computing it.

    This is the cost monad. `bind` and `do` add up the costs of a program's parts. Inside a step, a
    `do` function or a parallel task, to take `value` and drop `cost` brings a `CostWarning`.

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

    __slots__ = ("_audit", "_cost", "_value")

    value: T_co
    cost: Cost

    def __init__(self, value: T_co, cost: Cost = FREE) -> None:
        if type(cost) is not Cost and not isinstance(cost, Cost):
            raise InvalidTypeError(f"cost must be a Cost, not {type(cost).__name__}")
        self._value, self._cost = value, cost
        self._audit: Any = open_audit()

    def __eq__(self, other: object) -> bool:
        """Equal costs and equal values. Arrays among the values compare as wholes."""
        if isinstance(other, Costed):
            return self._cost == other._cost and _same(self._value, other._value)
        if other is not None:
            misused(f"a Costed never equals a plain value; {_TAKE_IT_OUT}")
        return NotImplemented

    def __bool__(self) -> bool:
        misused(f"a Costed is always true, whatever it holds; {_TAKE_IT_OUT}")
        return True

    def __hash__(self) -> int:
        return hash((self._value, self._cost))

    def __reduce__(self) -> tuple[Any, ...]:
        return Costed, (self._value, self._cost)

    def __repr__(self) -> str:
        return f"Costed(value={self._value!r}, cost={self._cost!r})"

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
        return Costed(function(self._value), self.cost)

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
        if type(after := function(self._value)) is not Costed:
            expect_costed(after, "the function given to bind must return")
        return Costed(after._value, self.cost + after.cost)


def _value_of(costed: Costed[U]) -> U:
    if type(audit := costed._audit) is Audit and not is_ours((frame := _frame(1)).f_globals):
        costed._audit = debt = audit, object()
        if costed._cost != FREE:
            audit.owed[debt[1]] = Place.of(frame)
    return costed._value


def _cost_of(costed: Costed[Any]) -> Cost:
    if (debt := costed._audit) is not None:
        costed._audit = None
        if type(debt) is tuple:
            debt[0].owed.pop(debt[1], None)
    return costed._cost


def _refuse(*_: object) -> None:
    raise FrozenInstanceError("a Costed cannot be changed")


# Set here, so that the two are a dataclass's fields and yet their reads can be seen.
setattr(Costed, "value", property(_value_of, _refuse, _refuse, "The answer."))  # noqa: B010
setattr(Costed, "cost", property(_cost_of, _refuse, _refuse, "Its work and span."))  # noqa: B010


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
        advice = "Costed.pure wraps a free value"
        if hasattr(value, "costed"):
            advice = "its .costed() is one, with the search's cost"
        raise InvalidTypeError(f"{demand} a Costed, not {type(value).__name__}; {advice}")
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

    ours = is_ours(getattr(program, "__globals__", {}))

    @functools.wraps(program)
    def run(*args: P.args, **kwargs: P.kwargs) -> Costed[U]:
        steps = program(*args, **kwargs)
        if type(steps) is not GeneratorType and not isinstance(steps, Generator):
            raise InvalidTypeError(f"@do needs a generator, and {run.__name__} never yields")
        if ours:
            return bind_all(steps, _yielded)
        frame = getattr(steps, "gi_frame", None)  # which will stand at the `return`
        with Audit():
            ran = bind_all(steps, _yielded)
        if isinstance(ran._value, Costed) and frame:
            Place.of(frame).warn(
                "this returns a Costed inside a Costed, whose cost is left out; write "
                "`return (yield ...)`"
            )
        ran._audit = open_audit()
        return ran

    return run


def _yielded(step: Costed[U]) -> Costed[U]:
    return expect_costed(step, "a @do function must yield")


def bind_all(block: Generator[Any, Any, U], costed: Callable[[Any], Costed[Any]]) -> Costed[U]:
    """Bind each thing that a generator yields, or `costed` of it if it is no `Costed`."""
    value, work, span = None, 0, 0
    while True:
        try:
            line = block.send(value)
        except StopIteration as stop:
            return Costed(stop.value, Cost(work, span))
        step = line if type(line) is Costed else costed(line)
        if type(step._audit) is tuple:
            _cost_of(step)
        value, cost, step._audit = step._value, step._cost, None
        work, span = work + cost.work, span + cost.span
