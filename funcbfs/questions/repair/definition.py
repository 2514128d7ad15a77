"""A tree, and its repair after edits: a search that visits only the vertices that change.

After Ramalingam and Reps, "An Incremental Algorithm for a Generalization of the Shortest-Path
Problem" (1996). Levels are put right from the top down. Two things can be due on a level. An
*offer* is an arc whose tail may be a better parent for its head. An *orphan* is a vertex whose
parent, or the arc from it, has gone. A level on which nothing is due is never looked at.
"""

from typing import Any, NamedTuple

import numpy as np
from pyrsistent import pmap
from pyrsistent.typing import PMap

from funcbfs import seq
from funcbfs.array import PArray
from funcbfs.checks import Array
from funcbfs.cost import Cost, Costed, charges, do, each
from funcbfs.graph import Graph
from funcbfs.questions.repair.trees import Tree
from funcbfs.run.phases import Program
from funcbfs.seq.nested import joined

Agenda = PMap[int, seq.Pairs]
"""The (child, parent) pairs that are due on each level."""

_NOTHING = seq.Pairs(np.empty(0, int), np.empty(0, int))


class Draft(NamedTuple):
    depths: PArray[int]
    parents: PArray[int]


@do
def repair(old: Tree, graph: Graph, added: seq.Pairs, removed: seq.Pairs) -> Program:
    """The `Draft` of the tree in `graph`. Arcs come as (head, tail)."""
    draft = Draft(PArray(old.depths), PArray(old.parents))
    offers = yield file_offers(pmap(), draft, added)
    orphans = yield file_orphans(pmap(), draft, removed)
    while offers or orphans:
        level = yield first_due(draft, offers, orphans)
        draft, moved = yield accept(draft, level, offers)
        seekers = yield still_on(draft, level, orphans)
        draft, lost = yield adopt(draft, level, graph, seekers)
        offers, orphans = yield pass_on(draft, level, graph, (offers, orphans), moved, lost)
    return draft


def first_due(draft: Draft, offers: Agenda, orphans: Agenda) -> Costed[int]:
    return Costed(min([*offers, *orphans]), Cost(*charges.look_ups(1, len(draft.depths))))


@do
def still_on(draft: Draft, level: int, orphans: Agenda) -> Program:
    """The level's orphans that no offer has moved up."""
    due = orphans.get(level, _NOTHING).first
    return (yield seq.filter((yield seq.get(draft.depths, due)) == level, due))


@do
def pass_on(
    draft: Draft, level: int, graph: Graph, due: tuple[Agenda, Agenda], moved: Array, lost: Array
) -> Program:
    """Who moved makes offers. Who was lost leaves orphans, and asks for offers."""
    offers, orphans = (agenda.discard(level) for agenda in due)
    offers = yield file_offers(offers, draft, (yield _arcs(graph.adjacency, moved)))
    orphans = yield file_orphans(orphans, draft, (yield _arcs(graph.adjacency, lost)))
    into = yield _arcs(graph.incoming, lost)
    return (yield file_offers(offers, draft, seq.Pairs(into.second, into.first))), orphans


@do
def accept(draft: Draft, level: int, agenda: Agenda) -> Program:
    """Take the offers that still stand and are better. Also gives who moved to this level."""
    offers = agenda.get(level, _NOTHING)
    above = yield seq.get(draft.depths, offers.second)
    depth = yield seq.get(draft.depths, offers.first)
    held = yield seq.get(draft.parents, offers.first)
    moves = (depth == -1) | (depth > level)
    better = (above == level - 1) & (moves | ((depth == level) & (offers.second < held)))
    taken = yield seq.filter(better, offers)
    parents = yield _write(draft.parents, taken.first, taken.second, "min")
    moved = yield seq.filter(moves[better], taken.first).bind(seq.sort).bind(seq.unique)
    return Draft((yield _write(draft.depths, moved, [level] * len(moved))), parents), moved


@do
def adopt(draft: Draft, level: int, graph: Graph, orphans: Array) -> Program:
    """Give each its smallest parent on the level above. Also gives those that lose their depth."""
    rows = yield seq.get(graph.incoming, orphans)
    found, _ = yield seq.find(lambda vertex: draft.depths[vertex] == level - 1, rows)
    parents = yield _write(draft.parents, orphans, found)
    lost = yield seq.filter(found == -1, orphans)
    return Draft((yield _write(draft.depths, lost, [-1] * len(lost))), parents), lost


@do
def file_offers(offers: Agenda, draft: Draft, arcs: seq.Pairs) -> Program:
    """Each arc is due one level below its tail, unless its head lies higher than that."""
    due = (yield seq.get(draft.depths, arcs.second)) + 1
    depth = yield seq.get(draft.depths, arcs.first)
    useful = (due > 0) & ((depth == -1) | (depth >= due))
    return (yield _file(offers, due[useful], (yield seq.filter(useful, arcs))))


@do
def file_orphans(orphans: Agenda, draft: Draft, arcs: seq.Pairs) -> Program:
    """The heads of those `arcs` that the tree has are due on their own levels."""
    cut = yield seq.filter((yield seq.get(draft.parents, arcs.first)) == arcs.second, arcs)
    return (yield _file(orphans, (yield seq.get(draft.depths, cut.first)), cut))


def _file(agenda: Agenda, levels: Array, pairs: seq.Pairs) -> Costed[Agenda]:
    for level in set(levels.tolist()):
        more = seq.Pairs(pairs.first[levels == level], pairs.second[levels == level])
        agenda = agenda.set(level, joined([agenda.get(level, _NOTHING), more]))
    return Costed(agenda, each(len(pairs)))


def _arcs(rows: seq.Nested, vertices: Array) -> Costed[Any]:
    return seq.get(rows, vertices).bind(lambda rows: seq.tag(rows, vertices)).bind(seq.flatten)


def _write(
    array: PArray[int], where: Array, values: Any, combine: str | None = None
) -> Costed[Any]:
    """`seq.inject` without its copies, which a `Tree` never makes. See docs/costs.md."""
    return Costed(array.inject(where, values, combine), each(len(where)))
