"""A breadth-first tree, and its repair after edits."""

from typing import Any

from funcbfs import parallel
from funcbfs.algorithms.hybrid import hybrid_bfs
from funcbfs.cost import Cost, Costed, each
from funcbfs.errors import UnknownVertexError
from funcbfs.graph import Graph, GraphLike, as_graph, labels_of, version_of
from funcbfs.graph.graph import same_labels
from funcbfs.questions.repair.fast import first_allowance, repaired
from funcbfs.questions.repair.trees import Tree, expect_tree, roots_of, tree_of
from funcbfs.run.result import level_sizes_of


def tree(graph: GraphLike, source: object, *, n_jobs: int | None = None) -> Costed[Tree]:
    """Search a graph, and keep the tree in a form that `repair` can mend.

    Parameters
    ----------
    graph
        A `Graph`, a SciPy sparse matrix or a NetworkX graph.
    source
        The label of the vertex to start from, or a list, set or array of several.
    n_jobs
        How many workers to use, -1 for every core. None means 1, or what `joblib.parallel_config`
        says.

    Returns
    -------
    Costed[Tree]
        The tree, with the work and span of `bfs` and of one pass for the depths.

    Examples
    --------
    >>> from funcbfs.generators import path
    >>> tree(path(4), 1).value.depths.tolist()
    [1, 0, 1, 2]
    """
    graph = as_graph(graph, n_jobs)
    roots = labels_of(graph).roots(source)
    found = hybrid_bfs(graph, labels_of(graph).of(roots), n_jobs=n_jobs)
    made = tree_of(graph, roots, found.depths, found.parents, level_sizes_of(found))
    return Costed(made, found.cost + each(graph.num_vertices))


def repair(tree: Tree, graph: GraphLike, *, n_jobs: int | None = None) -> Costed[Tree]:
    """Mend a tree after its graph was edited, in place of searching again.

    Parameters
    ----------
    tree
        The value of `tree`, or of an earlier repair. It stays as it is.
    graph
        Any version of the tree's graph: later, earlier or on another branch. If it is none, or too
        much changes, it is searched afresh, to the same tree.
    n_jobs
        How many threads a fresh search may use.

    Returns
    -------
    Costed[Tree]
        The tree of the same sources in `graph`. The work follows the edges of the vertices that
        change, and the span the number of levels that they lie on.

    Examples
    --------
    >>> import funcbfs as fb
    >>> before = fb.tree(fb.generators.path(4), 0).value
    >>> after = repair(before, before.graph.with_edges([(0, 3)])).value
    >>> after.changes_since(before), before.depth_of(3)
    ({3: (3, 1)}, 3)
    """
    old, graph = expect_tree(tree).graph, as_graph(graph)
    parallel.checked(n_jobs)
    first, spent = first_allowance(graph.num_vertices), Cost()
    edits = version_of(graph).since(version_of(old), first) if same_labels(graph, old) else None
    if edits is not None:
        attempt = repaired(tree, graph, edits, first)
        if attempt.value is not None:
            return Costed(attempt.value, attempt.cost)
        spent = attempt.cost
    return Costed(labels_of(old).of(roots_of(tree)), spent).bind(
        lambda sources: _afresh(graph, sources, n_jobs)
    )


def _afresh(graph: Graph, sources: list[Any], n_jobs: int | None) -> Costed[Tree]:
    for source in sources:
        if labels_of(graph).find(source) is None:
            raise UnknownVertexError(f"the tree's source {source!r} is not a vertex of this graph")
    return tree(graph, sources, n_jobs=n_jobs)
