"""Parallel tasks, charged for the worst order in which they could run.

A version of an array is cheap to use only until someone updates it. So, as in Kumar, Blelloch and
Harper, "Parallel Functional Arrays" (POPL 2017), each task is first charged as if it ran alone.
The join then adds what the others could have cost it: a look-up for each read of a version that
another task updates, and a copy for all but one of the tasks that update the same version.
"""

from __future__ import annotations

import collections
import contextvars
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, TypeVar

from funcbfs import parallel
from funcbfs.cost.audit import Audit, note_copies
from funcbfs.cost.monad import FREE, Cost, Costed, each, expect_costed
from funcbfs.errors import InvalidTypeError

T = TypeVar("T")


class Task:
    """What one branch of a fork has done with the latest versions of arrays."""

    __slots__ = ("_outer", "_taken_by_any", "reads", "updates")

    def __init__(self, outer: Task | None, taken_by_any: set[Hashable]) -> None:
        self._outer, self._taken_by_any = outer, taken_by_any
        self.reads: dict[Hashable, Cost] = {}  # what they would add, were the version old
        self.updates: dict[Hashable, int] = {}  # the length of the copy that losing would take

    def __reduce__(self) -> tuple[Any, ...]:
        return Task, (None, set()), (None, {"reads": self.reads, "updates": self.updates})

    def lost_race_for(self, version: Hashable) -> bool:
        """Whether a version is old only because a task that runs beside this one updated it."""
        task: Task | None = self
        while task is not None and version not in task.updates:
            task = task._outer
        return task is None and version in self._taken_by_any

    def read(self, version: Hashable, if_old: Cost) -> None:
        self.reads[version] = self.reads.get(version, FREE) + if_old

    def update(self, version: Hashable, length: int) -> None:
        self._taken_by_any.add(version)
        self.updates[version] = length


_running: contextvars.ContextVar[Task | None] = contextvars.ContextVar("task", default=None)
current_task = _running.get


class Fork:
    """Runs tasks, in any order and on any threads, and then joins them."""

    def __init__(self) -> None:
        self._outer = current_task()
        self._taken_by_any: set[Hashable] = self._outer._taken_by_any if self._outer else set()

    def __reduce__(self) -> tuple[Any, ...]:
        return Fork, ()  # its tasks come back, to be joined here

    def run(self, function: Callable[..., T], *args: Any) -> tuple[T, Task | None]:
        """The function's value, and its task if it touched an array."""
        task = Task(self._outer, self._taken_by_any)
        token = _running.set(task)
        try:
            return function(*args), task if task.reads or task.updates else None
        finally:
            _running.reset(token)

    def join(self, costs: Sequence[Cost], tasks: Sequence[Task | None]) -> list[Cost]:
        """Each task's cost, with what the others could have added to it."""
        busy = [(index, task) for index, task in enumerate(tasks) if task]
        writers = collections.Counter(version for _, task in busy for version in task.updates)
        worst, copied = list(costs), set()
        still_cheap: dict[Hashable, Cost] = {}
        for index, task in busy:
            for version, if_old in task.reads.items():
                if writers[version] > (version in task.updates):
                    worst[index] += if_old
                else:
                    work, span = (held := still_cheap.get(version, FREE)).work, held.span
                    still_cheap[version] = Cost(work + if_old.work, max(span, if_old.span))
            for version, length in task.updates.items():
                if writers[version] > 1:
                    # One of them need not copy, but it could be any: all have the copy's span.
                    worst[index] += Cost(length if version in copied else 0, each(length).span)
                    note_copies(int(version in copied), length if version in copied else 0)
                    copied.add(version)
        if self._outer:
            for version, if_old in still_cheap.items():
                self._outer.read(version, if_old)
            for _, task in busy:
                self._outer.updates.update(task.updates)
        return worst


def beside(costs: Iterable[Cost]) -> Cost:
    """Of tasks that run in parallel, without the forks. It is the same however they are grouped."""
    listed = list(costs)
    return Cost(sum(cost.work for cost in listed), max((cost.span for cost in listed), default=0))


def side_by_side(costs: Iterable[Cost]) -> Cost:
    """The cost of running k tasks in parallel, under a balanced tree of k - 1 binary forks."""
    tasks = list(costs)
    forks = max(len(tasks) - 1, 0)
    longest = max((cost.span for cost in tasks), default=0)
    return Cost(sum(cost.work for cost in tasks) + forks, longest + forks.bit_length())


def par(*tasks: Callable[[], Costed[Any]]) -> Costed[tuple[Any, ...]]:
    """Run some functions side by side, and cost them so.

    They run on as many of joblib's threads as `joblib.parallel_config` gives, by default one.
    Tasks that share an array are charged for their worst schedule, so their order never matters.

    Parameters
    ----------
    *tasks
        Functions of no arguments, which each return a `Costed`.

    Returns
    -------
    Costed[tuple]
        Their values. For k tasks the work is their total and k - 1 forks. The span is the longest,
        and log k.

    Examples
    --------
    >>> par(lambda: Costed("a", Cost(10, 3)), lambda: Costed("b", Cost(20, 5)))
    Costed(value=('a', 'b'), cost=Cost(work=31, span=6))
    """
    if not all(map(callable, tasks)):
        raise InvalidTypeError("par takes functions of no arguments, such as lambda: seq.sort(xs)")
    fork = Fork()
    with Audit():
        ran = parallel.forked(fork.run, tasks, nested=current_task() is not None)
        done = [expect_costed(outcome, "each task of par must return") for outcome, _ in ran]
        costs = fork.join([outcome.cost for outcome in done], [task for _, task in ran])
    return Costed(tuple(outcome.value for outcome in done), side_by_side(costs))
