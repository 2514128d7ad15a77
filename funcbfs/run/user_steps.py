"""Taking in what a user's step returns, so that the trace accounts for all of its cost."""

from typing import Any

from funcbfs.array import write_once
from funcbfs.array.parray import place_of
from funcbfs.cost import FREE, Cost, Costed
from funcbfs.cost.audit import Audit
from funcbfs.errors import InvalidTypeError, InvalidValueError
from funcbfs.run.fold import Step
from funcbfs.run.state import SearchState, amended, counts_of, stretches_of
from funcbfs.run.trace import Copies, OneLevel, total_of

OWN_PHASE = "step"


def checked_step(step: Step, last_depth: int, before: SearchState) -> Costed[SearchState]:
    """One step, checked, cut back to `last_depth`, and with its cost in its rows of the trace."""
    with Audit() as audit:
        stepped = step(before)
        cost = stepped.cost if isinstance(stepped, Costed) else FREE
    after = _expect_later(before, stepped)
    levels, stretches = after.depth - before.depth, stretches_of(after)
    if levels == 1 and type(last := stretches[-1]) is OneLevel:
        rows = [last]
    else:
        rows = [row for part in stretches[-levels:] for row in map(part.row, range(len(part)))]
        rows = rows[-levels:]
    if after.depth > last_depth:
        del rows[last_depth - before.depth :]
        after = _cut_back(before, after, rows)
    rows = _sharing(cost, rows)
    if audit.copies:
        rows[0] = rows[0].spending(rows[0].spent, Copies(audit.copies, audit.copied))
    return Costed(amended(after, stretches=stretches_of(before).extend(rows)), cost)


def _expect_later(before: SearchState, stepped: Any) -> SearchState:
    after = stepped.value if isinstance(stepped, Costed) else None
    if not isinstance(after, SearchState):
        given = type(stepped).__name__ if after is None else f"Costed {type(after).__name__}"
        advice = "; a function that yields needs @fb.do" if given == "generator" else ""
        raise InvalidTypeError(
            f"a step must return a Costed state, as state.advance does, not a {given}{advice}"
        )
    if after.depth <= before.depth:
        raise InvalidValueError(
            f"the step went from depth {before.depth} to {after.depth}, so the search would never "
            "end; return state.advance(children, parents), even if there are none"
        )
    shared = place_of(after.parents)[0] is place_of(before.parents)[0]
    if shared:
        return after
    visited = min(counts_of(before).visited, counts_of(after).visited)
    if after.graph != before.graph or write_once.earlier(after.parents, visited) != before.parents:
        raise InvalidValueError("the step returned a state of another search")
    return after


def _cut_back(before: SearchState, after: SearchState, rows: list[OneLevel]) -> SearchState:
    counts = counts_of(before)
    visited = counts.visited + sum(row.discovered for row in rows)
    counts = counts._replace(
        depth=counts.depth + len(rows), visited=visited, frontier=rows[-1].discovered
    )
    return SearchState(after.graph, write_once.earlier(after.parents, visited), counts)


def _sharing(cost: Cost, rows: list[OneLevel]) -> list[OneLevel]:
    """The rows, with whatever of `cost` they do not have added to the first."""
    named = total_of([phase for row in rows for phase in row.spent])
    if named.work == cost.work and named.span == cost.span:
        return rows
    if named.work > cost.work or named.span > cost.span:  # the step left out its parts' costs
        rows, named = [row.spending(()) for row in rows], Cost()
    first, *rest = rows
    own = OWN_PHASE, Cost(cost.work - named.work, cost.span - named.span)
    return [first.spending((own, *first.spent)), *rest]
