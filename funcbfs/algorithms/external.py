"""External-memory search: a level by sorting and merging, with no look-up at a random place.

From Munagala and Ranade, "I/O-Complexity of Graph Algorithms" (SODA 1999). In an undirected graph
the frontier's neighbours lie on three levels, so taking away two of them leaves the next.
"""

from collections.abc import Sequence

from funcbfs import parallel, seq
from funcbfs.algorithms.fast.external import DeviceSearch
from funcbfs.checks import flag
from funcbfs.cost import Costed
from funcbfs.files import PathLike, os_errors
from funcbfs.graph import GraphLike, as_graph, labels_of, topology_of
from funcbfs.run.fold import depth_limit, fold, result_of
from funcbfs.run.phases import Lines, phased
from funcbfs.run.result import BFSResult
from funcbfs.run.state import SearchState, expect_state, previous_frontier
from funcbfs.storage.budget import budget_of
from funcbfs.storage.device import Device
from funcbfs.storage.scratch import result_allocator, scratch_folders


@phased
def expand(state: SearchState) -> Lines:
    """One level. A pair is (vertex, the frontier vertex that offers to be its parent)."""
    graph, frontier, earlier = state.graph, state.frontier, previous_frontier(state)
    rows = yield "gather", seq.get(graph.adjacency, frontier)
    pairs = yield "gather", seq.tag(rows, frontier).bind(seq.flatten)
    ordered = yield "sort", seq.sort(pairs)
    offers = yield "sort", seq.unique(ordered, by_first=True)
    if graph.directed:  # an arc can lead back to any level
        held = yield "subtract", seq.get(state.parents, range(graph.num_vertices))
        earlier = yield "subtract", seq.filter(held != -1, range(graph.num_vertices))
    offers = yield "subtract", seq.difference(offers, frontier, by_first=True)
    offers = yield "subtract", seq.difference(offers, earlier, by_first=True)
    return (yield state.advance(offers, edges_examined=len(pairs)))


def external_step(state: SearchState) -> Costed[SearchState]:
    """Expand one level as `external_bfs` does, but in memory. The trace has no I/O counts."""
    return expand(expect_state(state))


def external_bfs(
    graph: GraphLike,
    source: object,
    *,
    max_depth: int | None = None,
    n_jobs: int | None = None,
    memory: int | str | None = None,
    block: int | str | None = None,
    disks: int | None = None,
    scratch: PathLike | Sequence[PathLike] | None = None,
    bitmap: bool = True,
) -> BFSResult:
    """Search within `memory`, moving `block`s over `disks` striped disks. `result.io` counts them.

    An integer size counts 8-byte items, and a string such as "256MB" counts bytes. The defaults
    are 256MB, 4KiB and one disk for each scratch folder. The disks are simulated, unless the graph
    is stored or `scratch` names a folder, or one for each disk. It runs on one thread.
    With `bitmap=False` every edge goes through the sort, as in the published algorithm.

    >>> from funcbfs.generators import grid
    >>> external_bfs(grid(10), 0, memory=64, block=4).io
    IOCounts(reads=..., writes=..., steps=..., peak_memory=...)
    """
    parallel.checked(n_jobs)
    graph, last_depth = as_graph(graph, n_jobs), depth_limit(max_depth)
    roots, stored = labels_of(graph).roots(source), topology_of(graph).travels_by_path
    folders, disks = scratch_folders(scratch, disks, required=stored)
    with (
        os_errors("use scratch space in", ", ".join(map(str, folders))),
        Device(budget_of(memory, block, disks), folders) as device,
    ):
        search = DeviceSearch(graph, device, last_depth, flag(bitmap, "bitmap"))
        first = search.start(roots)
        run = fold(search.step, first, last_depth)
        return result_of(
            "external", first, run, search.io, result_allocator(device, graph.num_vertices)
        )
