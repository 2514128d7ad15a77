"""The definition's loop, with a count of what it reads. It fixes the cost of `repair`."""

from __future__ import annotations

from pyrsistent import pmap

from funcbfs import seq
from funcbfs.algorithms.hybrid import degree_sum
from funcbfs.array import PArray
from funcbfs.cost import do
from funcbfs.graph import Graph
from funcbfs.questions.repair import definition as steps
from funcbfs.questions.repair.fast import A_LEVEL, allowance
from funcbfs.questions.repair.trees import Tree
from funcbfs.run.phases import Program


@do
def within_allowance(
    old: Tree, graph: Graph, added: seq.Pairs, removed: seq.Pairs, first: int
) -> Program:
    """A `Draft`, or None once it would read more than a fresh search is worth."""
    draft = steps.Draft(PArray(old.depths), PArray(old.parents))
    offers = yield steps.file_offers(pmap(), draft, added)
    orphans = yield steps.file_orphans(pmap(), draft, removed)
    read = len(added) + len(removed)
    while offers or orphans:
        level = yield steps.first_due(draft, offers, orphans)
        most = allowance(first, sum(old.level_sizes[:level]))
        draft, moved = yield steps.accept(draft, level, offers)
        seekers = yield steps.still_on(draft, level, orphans)
        read += A_LEVEL + len(seekers) + (yield degree_sum(graph.incoming, seekers))
        if read > most:
            return None
        draft, lost = yield steps.adopt(draft, level, graph, seekers)
        changed = yield seq.append(moved, lost)
        read += len(changed) + (yield degree_sum(graph.adjacency, changed))
        if read > most:
            return None
        offers, orphans = yield steps.pass_on(draft, level, graph, (offers, orphans), moved, lost)
    return draft
