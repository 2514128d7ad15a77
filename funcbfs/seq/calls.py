"""How primitives call a user's function."""

import functools
import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from funcbfs import parallel
from funcbfs.array.exact import without_wrapping
from funcbfs.array.travel import Luggage
from funcbfs.array.values import as_values
from funcbfs.checks import Array
from funcbfs.cost import FREE, Cost, Costed, beside
from funcbfs.cost.audit import Audit, open_audit
from funcbfs.cost.tasks import Fork, Task
from funcbfs.errors import InvalidTypeError, InvalidValueError


def expect_function(function: object, primitive: str) -> None:
    if not callable(function):
        raise InvalidTypeError(
            f"seq.{primitive} takes the function first, and got {type(function).__name__}"
        )


def takes_two(function: Callable[..., Any]) -> bool:
    """Whether it needs two arguments, so that a pair should be spread over them."""
    if isinstance(function, np.ufunc):
        return function.nin == 2
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return False
    return sum(p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD for p in parameters) == 2


def call_once(function: Callable[..., Any], *operands: Any) -> Costed[Array]:
    """`function` of whole sequences, as a new array with a result for each item."""
    cost = FREE
    if isinstance(function, np.ufunc):
        values = as_values(without_wrapping(function, function, *map(np.asarray, operands)))
    else:
        with Audit():
            if isinstance(given := function(*operands), Costed):
                cost, given = given.cost, given.value
        values = as_values(given).copy()  # it may go on to change the array that it returned
    if len(values) != len(operands[0]):
        raise InvalidValueError(
            f"the function gave {len(values)} results for {len(operands[0])} items"
        )
    return Costed(values, cost)


def call_each(function: Callable[..., Any], calls: list[tuple[Any, ...]]) -> Costed[list[Any]]:
    """The calls as parallel tasks, through joblib. The forks are the caller's to charge."""
    fork, luggage = Fork(), Luggage()
    with Audit():
        ran = parallel.map_items(functools.partial(_call, fork, function), calls, luggage.pack)
        tasks = [task for _, _, task in ran]
        luggage.catch_up(tasks)
        costs = fork.join([cost for _, cost, _ in ran], tasks)
    return Costed([value for value, _, _ in ran], beside(costs))


def _call(
    fork: Fork, function: Callable[..., Any], arguments: tuple[Any, ...]
) -> tuple[Any, Cost, Task | None]:
    if open_audit() is None:  # in another process
        with Audit():
            return _call(fork, function, arguments)
    outcome, task = fork.run(function, *arguments)
    if isinstance(outcome, Costed):
        cost = outcome.cost
        return outcome.value, cost, task
    return outcome, FREE, task
