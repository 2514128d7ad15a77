"""Breadth-first search as tensor equations, a line each: the executable specification.

G[s, d] is the graph, F[s] the frontier and Tree[s, d] the tree so far. See docs/einsum.md.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from pyrsistent import pmap

from funcbfs import parallel, seq
from funcbfs.algorithms.direction import ALPHA, BETA, BUDGET, Policy, switching
from funcbfs.algorithms.fold import (
    Named,
    Progress,
    composed_result,
    depth_limit,
    fold,
    phases_of,
    run_named,
)
from funcbfs.algorithms.result import BFSResult
from funcbfs.algorithms.state import rooted
from funcbfs.algorithms.tensors import (
    Tensor,
    adjacency,
    count_up_to,
    einsum,
    negate,
    pick_parent,
    tree,
)
from funcbfs.algorithms.trace import BOTTOM_UP, TOP_DOWN, OneLevel, level_of
from funcbfs.array import PArray
from funcbfs.checks import one_of
from funcbfs.cost import Cost, Costed
from funcbfs.graph import Graph
from funcbfs.kernels.bits import words_for


def _top_down(G: Tensor, F: Tensor, NP: Tensor) -> Named:
    N = yield "N", einsum("sd,s->d", G, F)
    NFV = yield "NFV", einsum("d,d->d", N, NP)
    TTree = yield "TTree", einsum("sd,s,d->sd", G, F, NFV)
    Temp = yield "Temp", pick_parent(TTree)
    yield "Examined", einsum("sd,s->", G, F)
    yield "NextF", Costed.pure(NFV)
    return Temp


def _bottom_up(G: Tensor, F: Tensor, NP: Tensor) -> Named:
    NNP = yield "NNP", einsum("sd,d->sd", G, NP)
    InF = yield "InF", einsum("sd,s->sd", NNP, F)
    Temp = yield "Temp", pick_parent(InF)
    yield "Examined", count_up_to(NNP, Temp)
    yield "NextF", einsum("sd->d", InF)
    return Temp


def _switch(G: Tensor, F: Tensor, NP: Tensor, last: Mapping[str, Any], rule: Policy) -> Named:
    n, m, words = G.size, G.entries, words_for(G.size)
    NF = yield "NF", einsum("s->", F)
    MF = yield "MF", einsum("sd,s->", G, F)
    MU = yield "MU", einsum("sd,d->", G, NP)
    Spent = yield "Spent", _scalar(last["Spent"] + last["BU"] * (words + last["Examined"]))
    Enter = yield "Enter", _scalar(NF > last["NF"] and MF > MU / rule.alpha)
    Leave = yield "Leave", _scalar(NF < last["NF"] and NF < n / rule.beta)
    Afford = yield "Afford", _scalar(Spent + words + MU <= BUDGET * (n + m))
    BU = yield "BU", _scalar(Afford and (not Leave if last["BU"] else Enter))
    return BU


def _iteration(G: Tensor, direction: str, rule: Policy, state: EinsumState) -> Named:
    F = yield "F", Costed.pure(Tensor(G.size, (state._progress.frontier,)))
    Tree = yield "Tree", tree(state.parents)
    HP = yield "HP", einsum("pc->c", Tree)
    NP = yield "NP", negate(HP)
    if direction == "hybrid":
        BU = yield from _switch(G, F, NP, state._values or _BEFORE_THE_START, rule)
    else:
        BU = yield "BU", Costed.pure(direction == BOTTOM_UP)
    Temp = yield from (_bottom_up if BU else _top_down)(G, F, NP)
    yield "NextTree", seq.inject(state.parents, Temp.coords[1], Temp.coords[0])


_BEFORE_THE_START = pmap({"NF": 0, "BU": False, "Spent": 0, "Examined": 0})


def _scalar(value: int) -> Costed[int]:
    return Costed(value, Cost(1, 1))


@dataclass(frozen=True, eq=False, repr=False)
class EinsumState:
    """The search after `depth` iterations. `state["NFV"]` is a tensor of the latest one.

    Vectors and matrices come as SciPy `coo_array`s, and tensors of rank 0 as plain numbers.
    """

    _progress: Progress
    _values: Mapping[str, Any]
    names: tuple[str, ...]

    @property
    def depth(self) -> int:
        return self._progress.depth

    @property
    def done(self) -> bool:
        return self._progress.done

    @property
    def parents(self) -> PArray[int]:
        return self._progress.parents

    def __getitem__(self, name: str) -> Any:
        value = self._values[one_of(name, "a tensor's name", self.names)]
        if isinstance(value, PArray):
            value = tree(value).value
        return value.to_scipy() if isinstance(value, Tensor) else value

    def __repr__(self) -> str:
        return f"<EinsumState: depth {self.depth:,}, tensors {' '.join(self.names)}>"


def _step(G: Tensor, direction: str, rule: Policy, state: EinsumState) -> Costed[EinsumState]:
    def next_state(lines: list[tuple[str, Costed[Any]]]) -> EinsumState:
        values = {name: line.value for name, line in lines}
        (frontier,) = values["NextF"].coords
        counts = values["F"].entries, values["Examined"], len(frontier)
        level = level_of(BOTTOM_UP if values["BU"] else TOP_DOWN, *counts, phases_of(lines))
        progress = state._progress.then(values["NextTree"], frontier, OneLevel(level))
        return EinsumState(progress, pmap({**values, "G": G}), ("G", *values))

    return run_named(_iteration(G, direction, rule, state)).map(lambda ran: next_state(ran[1]))


def _prepare(
    graph: Graph, source: object, direction: str, alpha: float, beta: float
) -> tuple[Callable[[EinsumState], Costed[EinsumState]], Costed[EinsumState]]:
    one_of(direction, "direction", (TOP_DOWN, BOTTOM_UP, "hybrid"))
    rule, roots = switching(alpha, beta), rooted(graph, source)
    G = adjacency(graph._topology.out_rows)
    first = EinsumState(Progress.at_roots(roots.value), pmap(), ())
    return functools.partial(_step, G.value, direction, rule), Costed(first, roots.cost + G.cost)


def einsum_bfs(
    graph: Graph,
    source: object,
    *,
    max_depth: int | None = None,
    n_jobs: int | None = None,
    direction: str = "hybrid",
    alpha: float = ALPHA,
    beta: float = BETA,
) -> BFSResult:
    """Evaluate the equations "top_down", "bottom_up" or "hybrid". Work O(d (n + m)), for d levels.

    Directions and counts are those of the fused search of the same name.
    """
    last_depth = depth_limit(max_depth)
    step, setup = _prepare(graph, source, direction, alpha, beta)
    with parallel.configured(n_jobs):
        run = fold(step, setup, last_depth)
    return composed_result("einsum", graph, setup, run.map(lambda state: state._progress))


def einsum_steps(
    graph: Graph,
    source: object,
    *,
    direction: str = "hybrid",
    alpha: float = ALPHA,
    beta: float = BETA,
) -> Iterator[Costed[EinsumState]]:
    """The iterations of `einsum_bfs`, one at a time, each with its tensors and its own cost."""
    step, setup = _prepare(graph, source, direction, alpha, beta)

    def iterations(state: EinsumState) -> Iterator[Costed[EinsumState]]:
        while not state.done:
            yield (stepped := step(state))
            state = stepped.value

    return iterations(setup.value)
