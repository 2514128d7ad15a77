"""Breadth-first search as tensor equations, a line each: the executable specification.

G[s, d] is the graph, F[s] the frontier and Tree[s, d] the tree so far. See docs/einsum.md.
"""

from __future__ import annotations

import functools
from collections.abc import Iterator, Mapping
from typing import Any

from pyrsistent import pmap

from funcbfs import parallel, seq
from funcbfs.algorithms.fast.direction import (
    ALPHA,
    BETA,
    BUDGET,
    WARY,
    Policy,
    grows_slowly,
    switching,
)
from funcbfs.algorithms.tensors import (
    Tensor,
    adjacency,
    count_up_to,
    einsum,
    negate,
    pick_parent,
    tree,
)
from funcbfs.array import PArray
from funcbfs.checks import one_of
from funcbfs.cost import Cost, Costed
from funcbfs.graph import GraphLike, as_graph, topology_of
from funcbfs.jit.bits import words_for
from funcbfs.run.fold import Step, depth_limit, fold, result_of
from funcbfs.run.phases import Lines, run_lines
from funcbfs.run.result import BFSResult
from funcbfs.run.state import SearchState, after_update, counts_of, setup, stretches_of
from funcbfs.run.trace import BOTTOM_UP, TOP_DOWN


def _top_down(G: Tensor, F: Tensor, NP: Tensor) -> Lines:
    N = yield "N", einsum("sd,s->d", G, F)
    NFV = yield "NFV", einsum("d,d->d", N, NP)
    TTree = yield "TTree", einsum("sd,s,d->sd", G, F, NFV)
    Temp = yield "Temp", pick_parent(TTree)
    yield "Examined", einsum("sd,s->", G, F)
    yield "NextF", Costed.pure(NFV)
    return Temp


def _bottom_up(G: Tensor, F: Tensor, NP: Tensor) -> Lines:
    NNP = yield "NNP", einsum("sd,d->sd", G, NP)
    InF = yield "InF", einsum("sd,s->sd", NNP, F)
    Temp = yield "Temp", pick_parent(InF)
    yield "Examined", count_up_to(NNP, Temp)
    yield "NextF", einsum("sd->d", InF)
    return Temp


def _switch(G: Tensor, F: Tensor, NP: Tensor, state: SearchState, rule: Policy) -> Lines:
    last: Any = state if isinstance(state, EinsumState) else _BEFORE_THE_START
    n, m, words = G.size, G.entries, words_for(G.size)
    NF = yield "NF", einsum("s->", F)
    MF = yield "MF", einsum("sd,s->", G, F)
    MU = yield "MU", einsum("sd,d->", G, NP)
    Spent = yield "Spent", _scalar(last["Spent"] + last["BU"] * (words + last["Examined"]))
    Slow = yield "Slow", Costed.pure(grows_slowly(state.depth, NF, n - NP.entries))
    Grows = yield "Grows", Costed.pure(NF > last["NF"] or (Slow and NF >= n / rule.beta))
    Enter = yield "Enter", _scalar(Grows and MF > (WARY if Slow else 1) * (MU / rule.alpha))
    Leave = yield "Leave", _scalar(NF < last["NF"] and NF < n / rule.beta)
    Afford = yield "Afford", _scalar(Spent + words + MU <= BUDGET * (n + m))
    BU = yield "BU", _scalar(Afford and (not Leave if last["BU"] else Enter))
    return BU


def _iteration(G: Tensor, direction: str, rule: Policy, state: SearchState) -> Lines:
    F = yield "F", Costed.pure(Tensor(G.size, (state.frontier,)))
    Tree = yield "Tree", tree(state.parents)
    HP = yield "HP", einsum("pc->c", Tree)
    NP = yield "NP", negate(HP)
    if direction == "hybrid":
        BU = yield from _switch(G, F, NP, state, rule)
    else:
        BU = yield "BU", Costed.pure(direction == BOTTOM_UP)
    Temp = yield from (_bottom_up if BU else _top_down)(G, F, NP)
    yield "NextTree", seq.inject(state.parents, Temp.coords[1], Temp.coords[0])


_BEFORE_THE_START = pmap({"NF": 0, "BU": False, "Spent": 0, "Examined": 0})


def _scalar(value: int) -> Costed[int]:
    return Costed(value, Cost(1, 1))


class EinsumState(SearchState):
    """A search state that also shows the iteration that made it: `state["NFV"]` is a tensor.

    Vectors and matrices come as SciPy `coo_array`s, and tensors of rank 0 as plain numbers.
    """

    __slots__ = ("_names", "_values")

    def __init__(self, state: SearchState, values: Mapping[str, Any]) -> None:
        super().__init__(state.graph, state.parents, counts_of(state), stretches_of(state))
        self._values, self._names = pmap(values), tuple(values)

    def __reduce__(self) -> tuple[Any, ...]:
        plain = SearchState(self.graph, self.parents, counts_of(self), stretches_of(self))
        return EinsumState, (plain, {name: self._values[name] for name in self._names})

    @property
    def names(self) -> tuple[str, ...]:
        return self._names

    def __getitem__(self, name: str) -> Any:
        value = self._values[one_of(name, "a tensor's name", self.names)]
        if isinstance(value, PArray):
            value = tree(value).value
        return value.to_scipy() if isinstance(value, Tensor) else value

    def __repr__(self) -> str:
        return f"<EinsumState: depth {self.depth:,}, tensors {' '.join(self.names)}>"


def _step(G: Tensor, direction: str, rule: Policy, state: SearchState) -> Costed[SearchState]:
    ran, lines = run_lines(_iteration(G, direction, rule, state))
    values: dict[str, Any] = {"G": G} | {name: line.value for name, line in lines}
    way, phases = (
        BOTTOM_UP if values["BU"] else TOP_DOWN,
        tuple((name, line.cost) for name, line in lines),
    )
    after = after_update(state, values["NextTree"], way, values["Examined"], phases)
    return Costed(EinsumState(after, values), ran.cost)


def _prepare(
    graph: GraphLike, source: object, direction: str, alpha: float, beta: float
) -> tuple[Step, Costed[SearchState]]:
    one_of(direction, "direction", (TOP_DOWN, BOTTOM_UP, "hybrid"))
    rule, first = switching(alpha, beta), setup(graph, source)
    G = adjacency(topology_of(first.value.graph).out_rows)
    return functools.partial(_step, G.value, direction, rule), Costed(
        first.value, first.cost + G.cost
    )


def einsum_bfs(
    graph: GraphLike,
    source: object,
    *,
    max_depth: int | None = None,
    n_jobs: int | None = None,
    direction: str = "hybrid",
    alpha: float = ALPHA,
    beta: float = BETA,
) -> BFSResult:
    """Search by evaluating tensor equations, which specify the other searches.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    source
        The label of the vertex to start from, or a list, set or array of several.
    max_depth
        Stop once the vertices at this depth are found. None means no limit.
    n_jobs
        How many workers to use, -1 for every core. None means 1, or what `joblib.parallel_config`
        says.
    direction
        "top_down", "bottom_up" or "hybrid". The levels' counts are those of the search of that
        name.
    alpha
        It turns bottom-up when the frontier's edges exceed the unvisited vertices' edges over
        `alpha`.
    beta
        It turns back when the frontier shrinks, and has fewer than n / `beta` vertices.

    Returns
    -------
    BFSResult
        Its work is O(d (n + m)) and its span O(d log m), for d levels.

    Examples
    --------
    >>> import funcbfs as fb
    >>> fb.einsum_bfs(fb.generators.path(3), 0).parents.tolist()
    [0, 0, 1]
    """
    last_depth = depth_limit(max_depth)
    step, first = _prepare(as_graph(graph, n_jobs), source, direction, alpha, beta)
    with parallel.configured(n_jobs):
        return result_of("einsum", first, fold(step, first, last_depth))


def einsum_steps(
    graph: GraphLike,
    source: object,
    *,
    direction: str = "hybrid",
    alpha: float = ALPHA,
    beta: float = BETA,
) -> Iterator[Costed[EinsumState]]:
    """Run `einsum_bfs` one level at a time, to look at its tensors.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    source
        The label of the vertex to start from, or a list, set or array of several.
    direction
        "top_down", "bottom_up" or "hybrid".
    alpha
        It turns bottom-up when the frontier's edges exceed the unvisited vertices' edges over
        `alpha`.
    beta
        It turns back when the frontier shrinks, and has fewer than n / `beta` vertices.

    Yields
    ------
    Costed[EinsumState]
        A state whose `names` list the tensors that `state[name]` gives, with that level's work and
        span.

    Examples
    --------
    >>> import funcbfs as fb
    >>> first = next(fb.einsum_steps(fb.generators.path(3), 0)).value
    >>> first["NextF"].toarray().tolist()
    [False, True, False]
    """
    step, first = _prepare(graph, source, direction, alpha, beta)

    def iterations(state: SearchState) -> Iterator[Costed[Any]]:
        while not state.done:
            yield (stepped := step(state))
            state = stepped.value

    return iterations(first.value)
