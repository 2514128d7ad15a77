"""Checks on what a step offers. Kernels trust a state, so nothing unsound may get into one."""

import itertools
from collections.abc import Sized
from typing import Any, NamedTuple

import numpy as np

from funcbfs import parallel, seq
from funcbfs.array import PArray, bulk, charging, write_once
from funcbfs.array.buffer import Buffer
from funcbfs.array.kernels.history import BLANK, LATEST, SMALLEST
from funcbfs.array.parray import place_of
from funcbfs.array.values import read_only
from funcbfs.checks import Array
from funcbfs.cost import Cost, Costed, each
from funcbfs.errors import InvalidTypeError, InvalidValueError, OutOfRangeError
from funcbfs.jit import kernel
from funcbfs.jit.bits import i64, u64
from funcbfs.seq.nested import columns_of
from funcbfs.seq.operands import read_array, read_pairs

_INT32 = np.dtype(np.int32)


class Offers(NamedTuple):
    """Those to unvisited vertices, out of all that were `made`, and the cost of picking them."""

    children: Array
    parents: Array
    made: int
    cost: Cost


def checked_offers(tree: PArray[int], children: Any, parents: Any) -> Offers:
    if parents is None:
        pairs, cost = read_pairs(children, "advance without `parents`")
        children, parents = columns_of(pairs)
    else:
        (children, cost), (parents, reading) = read_array(children), read_array(parents)
        cost += reading
    if len(children) != len(parents):
        raise InvalidValueError(f"advance got {len(children)} children and {len(parents)} parents")
    children, parents = _indices(children, "child", tree), _indices(parents, "parent", tree)
    if not len(children):
        return Offers(children, parents, 0, cost)
    unsound, late = write_once.inspect(tree, _audit, children, parents)
    if unsound >= 0:
        child, parent = children.item(unsound), parents.item(unsound)
        _expect_index(child, "child", tree)
        _expect_index(parent, "parent", tree)
        raise InvalidValueError(f"{parent} offers itself to {child}, but has not been reached")
    if not late:
        return Offers(children, parents, len(children), cost)
    offers = seq.Pairs(children, parents)
    fresh = seq.get(tree, children).bind(lambda held: seq.filter(held == BLANK, offers))
    return Offers(fresh.value.first, fresh.value.second, len(offers), cost + fresh.cost)


def _audit(held: Array, children: Array, parents: Array) -> tuple[int, bool]:
    if len(children) > parallel.GRAIN.get():
        spans = itertools.pairwise(parallel.cuts(len(children)))
        found = parallel.on_threads(
            audit_offers, [(held, children[a:b], parents[a:b]) for a, b in spans]
        )
        if all(unsound < 0 for unsound, _ in found):
            return -1, any(late for _, late in found)
    return audit_offers(held, children, parents)


def injected(tree: PArray[int], offers: Offers, pick_parent: str) -> Costed[PArray[int]]:
    """`seq.inject` of the offers, without the checks that they have already passed."""
    children, parents, _, _ = offers
    if not len(children):
        return Costed(tree)
    keeps = SMALLEST if pick_parent == "min" else LATEST
    after, _ = write_once.edit(tree, _fill, children, parents, keeps)
    return Costed(after, charging.copying(tree, after) + each(len(children)))


def _fill(draft: Buffer, children: Array, parents: Array, keeps: int) -> tuple[int, None]:
    return bulk.fill(draft.values, draft.cells, draft.size, children, parents, keeps), None


def is_version_of(tree: PArray[int], given: Any, others: Any) -> bool:
    """Whether `given` is the next parents, and not a column of as many offers as `others` has."""
    if type(given) is not PArray or len(given) != len(tree) or given.dtype.kind not in "iu":
        return False
    return (
        others is None
        or place_of(given)[0] is place_of(tree)[0]
        or isinstance(others, seq.Pairs)
        or not isinstance(others, Sized)
        or len(others) != len(given)
    )


def offers_taken(tree: PArray[int], made: PArray[int], frontier: Any) -> tuple[seq.Pairs, bool]:
    """What makes `tree` into `made`, checked; and whether `made` holds just that as its history."""
    (buffer, before), (own, after) = place_of(tree), place_of(made)
    follows = own is buffer and before <= after <= buffer.fills
    if follows:
        children = write_once.fill_order(made)[before:]
    else:
        children = np.flatnonzero(np.asarray(made) != np.asarray(tree))
        for vertex in children[tree.gather(children) != BLANK][:1]:
            raise InvalidValueError(
                f"the step changed the parent of {vertex}, which had been reached; filter out the "
                "offers to such vertices before seq.inject"
            )
    parents = made.gather(children)
    if len(children):
        _expect_index(int(parents.min()), "parent", tree)
        _expect_index(int(parents.max()), "parent", tree)
        for at in np.flatnonzero(tree.gather(parents) == BLANK)[:1]:
            raise InvalidValueError(
                f"{parents[at]} is the parent of {children[at]}, but had not been reached"
            )
    if frontier is not None:
        listed = frontier.first if isinstance(frontier, seq.Pairs) else read_array(frontier)[0]
        for vertex in np.setxor1d(_indices(listed, "child", tree), children)[:1]:
            raise InvalidValueError(
                f"the next frontier must be the vertices that have gained a parent, but {vertex} "
                "is only one of the two"
            )
    return seq.Pairs(children, parents), follows


def _indices(side: Array, role: str, tree: PArray[int]) -> Array:
    if side.dtype is _INT32 and side.flags.c_contiguous:
        return side
    if len(side):
        if side.dtype.kind not in "iu":
            raise InvalidTypeError(
                f"a {role} must be an index, not {side.item(0)!r} of an array of {side.dtype}; "
                "graph.index gives a label's"
            )
        _expect_index(int(side.min()), role, tree)
        _expect_index(int(side.max()), role, tree)
    return read_only(side.astype(np.int32))


def _expect_index(index: int, role: str, tree: PArray[int]) -> None:
    if not 0 <= index < len(tree):
        advice = "; filter out the vertices that found none" if index == BLANK else ""
        raise OutOfRangeError(f"{role} {index} is not an index from 0 to {len(tree) - 1}{advice}")


@kernel
def audit_offers(held: Array, children: Array, parents: Array) -> tuple[int, bool]:
    """The first offer out of range or from an unreached vertex, or -1; and whether any is to a
    vertex that has been reached."""
    late = False
    for offer in range(len(children)):
        child, parent = u64(i64(children[offer])), u64(i64(parents[offer]))
        if max(child, parent) >= u64(len(held)) or held[parent] == BLANK:
            return offer, late
        late |= held[child] != BLANK
    return -1, late
