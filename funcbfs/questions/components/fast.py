"""`questions.components` in kernels, with the charges of its definition, line for line.

A pass over the vertices or the arcs is shared among threads. Hooking and numbering are not.
"""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from funcbfs import parallel
from funcbfs.checks import Array
from funcbfs.cost import Cost, Costed, charges, each
from funcbfs.graph.topology import Rows, Topology
from funcbfs.jit import helper, kernel, stand_in
from funcbfs.jit.machine import bit_length
from funcbfs.questions.components import kernels

_SAMPLE = 63
_FEW_GROUPS = 4096  # a round over no more would spend most of its time in Python
_ITEMS_AN_EDGE = 4  # a pass here takes this many items in the time that a search takes for an edge


def sampled_arcs(arcs: int) -> range:
    """A few places among the arcs, evenly spread."""
    return range(0, arcs, arcs // _SAMPLE + 1)


def label_components(topology: Topology, n_jobs: int | None) -> Costed[Array]:
    vertices = topology.num_vertices
    if not topology.num_arcs:
        return Costed(np.arange(vertices, dtype=np.int32), each(vertices))
    run, groups = _Merger(vertices, n_jobs), np.empty(vertices, np.uint32)
    offsets, others = (topology.out_rows.offsets, topology.in_rows.offsets), run.space[2]
    run.over(vertices, kernels.pick_two, *offsets, topology.scan_index.heads, groups, others)
    leaders = run.trees(groups, run.space[1])

    def seconds(low: int, high: int) -> Array:
        arcs = run.space[3:].reshape(-1, 2)[low:high]
        kernels.rename(others, groups, low, high)
        return arcs[: kernels.differing(groups[low:high], others[low:high], arcs)]

    leaders = run.merge(groups, leaders, run.over(vertices, seconds), vertices)
    sample = groups[topology.out_rows.targets[:: sampled_arcs(topology.num_arcs).step]]
    sample.sort()
    giant = sample.item(len(sample) // 2)
    run.charge(charges.each(vertices), 7)  # vertices, busy, first, second, rest, and two at the end
    run.charge(charges.then(charges.twice(len(sample)), charges.sort(len(sample))))
    # The rest are those of before, even once their out-arcs have joined some to the giant.
    before = groups.copy() if topology.directed else groups
    for rows in (topology.out_rows, topology.in_rows)[: 1 + topology.directed]:
        pieces = run.over(vertices, _arcs_of_rest, rows, before, giant, groups)
        between, counts, lengths = zip(*pieces, strict=True)
        rest, arcs = sum(counts), sum(lengths)
        for count in (rest, arcs, rest + arcs):
            run.charge(charges.each(count))
        leaders = run.merge(groups, leaders, list(between), arcs)
    run.over(vertices, kernels.label, *offsets, groups, leaders)
    return Costed(groups.view(np.int32), Cost(*run.spent))


def _arcs_of_rest(
    rows: Rows, before: Array, giant: int, groups: Array, low: int, high: int
) -> tuple[Array, int, int]:
    """Those that join two groups; how many vertices are outside the giant; and all their arcs."""
    rest = np.empty(high - low, np.uint32)
    listed, outside, length = kernels.list_rest(rows.offsets, before, giant, rest, low, high)
    arcs = np.empty((length, 2), np.uint32)
    return arcs[: kernels.arcs_of(*rows, groups, rest[:listed], arcs)], outside, length


class _Merger:
    """The threads of one run, and what it has cost so far."""

    def __init__(self, vertices: int, n_jobs: int | None) -> None:
        self._grain, self.spent = _ITEMS_AN_EDGE * parallel.GRAIN.get(), (0, 0)
        self._threads = (
            parallel.workers(n_jobs, remote=False).count if vertices > self._grain else 1
        )
        # Depths, first leaders, second neighbours and their arcs. One block has fewer page faults.
        self.space = np.empty((5, vertices), np.uint32)

    def charge(self, charge: charges.Charge, times: int = 1) -> None:
        self.spent = self.spent[0] + times * charge[0], self.spent[1] + times * charge[1]

    def over(self, size: int, function: Callable[..., Any], *args: Any) -> list[Any]:
        """`function(*args, low, high)` for each thread's share of `size` items."""
        if size <= self._grain:
            return [function(*args, 0, size)]
        shares = parallel.shares_of(size // _ITEMS_AN_EDGE, self._threads)
        cuts = (size * share // shares for share in range(shares + 1))
        return parallel.on_threads(function, [(*args, *ends) for ends in itertools.pairwise(cuts)])

    def trees(self, hooks: Array, roots: Array) -> Array:
        """Make `hooks` the numbers of their trees, and return the used part of `roots`."""
        count, height = kernels.number_trees(hooks, self.space[0], roots)
        self.charge(_numbering(len(hooks), height))
        return roots[:count]

    def merge(self, groups: Array, leaders: Array, between: list[Array], looked_at: int) -> Array:
        """Renumber `groups`, given the arcs `between` two of them. Returns the new leaders."""
        self.charge(charges.each(looked_at), 3)
        if not (count := sum(map(len, between))):
            return leaders
        if len(between) == 1 and len(leaders) <= min(_FEW_GROUPS, self._grain):
            trees, hooks, roots = np.empty((3, len(leaders)), np.uint32)
            left, charge = _all_rounds(between[0], leaders, trees, hooks, roots, self.space[0])
            self.charge(charge)
            self.charge(charges.each(len(groups)))
            self.over(len(groups), kernels.rename, groups, trees)
            return leaders[:left]
        trees = np.arange(len(leaders), dtype=np.uint32)
        for arcs in between:
            kernels.hook(arcs, trees)
        roots = self.trees(trees, np.empty_like(trees))
        kernels.rename(roots, leaders, 0, len(roots))
        calls = [(arcs, trees) for arcs in between]
        if count > self._grain:
            kept = parallel.on_threads(kernels.still_between, calls)
        else:
            kept = list(itertools.starmap(kernels.still_between, calls))
        between = [arcs[:end] for arcs, end in zip(between, kept, strict=True)]
        for passed in (len(leaders), count, len(groups)):
            self.charge(charges.each(passed))
        leaders = self.merge(trees, roots, between, count)
        self.over(len(groups), kernels.rename, groups, trees)
        return leaders


@stand_in(lambda arcs, leaders, *_: 5e-5 * (len(arcs) + len(leaders)))
@kernel
def _all_rounds(
    arcs: Array, leaders: Array, trees: Array, hooks: Array, roots: Array, depths: Array
) -> tuple[int, charges.Charge]:
    """Fill `trees` with each group's last number, and pack `leaders`. Returns how many are left."""
    groups, count, spent, passed = len(leaders), len(arcs), (0, 0), 0
    for group in range(groups):
        trees[group] = group
    while count:
        for group in range(groups):
            hooks[group] = group
        kernels.hook(arcs[:count], hooks)
        left, height = kernels.number_trees(hooks[:groups], depths, roots)
        for tree in range(left):
            leaders[tree] = leaders[roots[tree]]
        kernels.rename(trees, hooks, 0, len(trees))
        spent = charges.then(spent, _numbering(groups, height))
        for items in (groups, count, passed, count, count, count):  # as `merge` charges them
            spent = charges.then(spent, charges.each(items))
        groups, count, passed = left, kernels.still_between(arcs[:count], hooks), groups
    return groups, spent


@helper
def _numbering(count: int, height: int) -> charges.Charge:
    """Jump pointers to the roots of a forest, until a jump moves none, and number its trees."""
    jumps = 1 + bit_length(max(height - 1, 0))
    return charges.times(3 * jumps + 5, charges.each(count))
