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
    """Find one more level by sorting and subtracting, as `external_bfs` does, but in memory.

    Parameters
    ----------
    state
        What `start` gives, or the value of an earlier step.

    Returns
    -------
    Costed[SearchState]
        The next state. For a frontier with e edges the work is O(e log e) and the span O(log² e). A
        directed graph adds a pass over the vertices.

    Examples
    --------
    >>> import funcbfs as fb
    >>> fb.external_step(fb.start(fb.generators.path(3), 0)).value.parents
    PArray([0, 0, -1])
    """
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
    """Search a graph within a budget of memory, keeping the rest on disk.

    An integer size counts 8-byte items, and a string such as "256MB" counts bytes. The disks are
    simulated, unless the graph is stored or `scratch` is given.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    source
        The label of the vertex to start from, or a list, set or array of several.
    max_depth
        Stop once the vertices at this depth are found. None means no limit.
    n_jobs
        How many threads gather, sort and merge, -1 for every core. None means 1, or what
        `joblib.parallel_config` says. They share the one budget.
    memory
        The budget. None means 256MB.
    block
        The size of one transfer. None means 4KiB, or less in a small budget.
    disks
        How many disks the blocks are striped over. None means one for each scratch folder.
    scratch
        A folder for temporary files, or one for each disk.
    bitmap
        False sends every edge through the sort, as the published algorithm does.

    Returns
    -------
    BFSResult
        Its `io` counts the transfers. Its work is O((n + m) log m) if the graph is undirected, and
        its span grows with the number of buffers moved.

    Examples
    --------
    >>> from funcbfs.generators import grid
    >>> external_bfs(grid(10), 0, memory=64, block=4).io
    IOCounts(reads=..., writes=..., steps=..., peak_memory=...)
    """
    parallel.checked(n_jobs)
    graph, last_depth = as_graph(graph, n_jobs), depth_limit(max_depth)
    roots, stored = labels_of(graph).roots(source), topology_of(graph).travels_by_path
    folders, disks = scratch_folders(scratch, disks, required=stored)
    with (
        parallel.configured(n_jobs),
        os_errors("use scratch space in", ", ".join(map(str, folders))),
        Device(budget_of(memory, block, disks), folders) as device,
    ):
        search = DeviceSearch(graph, device, last_depth, flag(bitmap, "bitmap"))
        first = search.start(roots)
        run = fold(search.step, first, last_depth)
        return result_of(
            "external", first, run, search.io, result_allocator(device, graph.num_vertices)
        )
