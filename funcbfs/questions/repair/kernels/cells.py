"""A version of a tree: a base's depths and parents, and a patch of what differs from them.

A vertex's *cell* is its depth above its parent, each plus 1, so that an unreached one is 0. The
patch holds what was added to vertex v's cell at key v, and to level d's size at key n + d.
"""

from typing import Any, NamedTuple

from funcbfs.array.kernels.trie import KEY, VALUE, Trie, look_up
from funcbfs.checks import Array
from funcbfs.jit import helper, kernel, stand_in
from funcbfs.jit.bits import i64, u64


class PatchedTree(NamedTuple):
    depths: Array
    parents: Array
    sizes: Array
    patch: Any


@helper
def cell_of(depth: Any, parent: Any) -> Any:
    return i64(depth) + 1 << 32 | i64(parent) + 1


@helper
def depth_in(cell: Any) -> Any:
    return (cell >> 32) - 1


@helper
def parent_in(cell: Any) -> Any:
    return (cell & 0xFFFFFFFF) - 1


@helper
def deepening(change: Any) -> Any:
    """What a change to a cell adds to its depth."""
    return change + (1 << 31) >> 32


@helper
def cell_at(tree: PatchedTree, vertex: Any) -> Any:
    base = cell_of(tree.depths[u64(vertex)], tree.parents[u64(vertex)])
    return base + look_up(Trie(*tree.patch), i64(vertex))


@helper
def size_of_level(tree: PatchedTree, depth: Any) -> Any:
    base = tree.sizes[depth] if depth < len(tree.sizes) else 0
    return base + look_up(Trie(*tree.patch), len(tree.depths) + depth)


@stand_in(lambda _, __, path: 1e-5 * len(path))
@kernel
def climb(fields: Any, vertex: int, path: Array) -> int:
    """Fill `path` from its end, with `vertex` and its ancestors. Returns the depth of `vertex`."""
    tree = PatchedTree(*fields)
    depth = depth_in(cell_at(tree, vertex))
    for place in range(len(path) - 1, -1, -1):
        path[place], vertex = vertex, parent_in(cell_at(tree, vertex))
    return int(depth)


@stand_in(lambda _, entries, __: 1e-5 * len(entries))
@kernel
def list_moves(fields: Any, entries: Array, moves: Array) -> int:
    """List the vertex, old depth and new depth for each of `entries` that changed a depth."""
    tree, count = PatchedTree(*fields), 0
    for at in range(len(entries)):
        deeper = deepening(entries[at, VALUE])
        if deeper:
            depth = depth_in(cell_at(tree, entries[at, KEY]))
            moves[0, count], moves[1, count], moves[2, count] = (
                entries[at, KEY],
                depth - deeper,
                depth,
            )
            count += 1
    return count
