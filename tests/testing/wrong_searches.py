"""A plain search that is right, and the ways in which people get one wrong."""

import collections

import funcbfs as fb


def search(graph, source, pop="popleft", neighbours=None):
    rows, parents = graph.adjacency.tolist(), [-1] * graph.num_vertices
    parents[source], queue = source, collections.deque([source])
    while queue:
        vertex = getattr(queue, pop)()
        for other in neighbours(rows[vertex]) if neighbours else rows[vertex]:
            if parents[other] < 0:
                parents[other] = vertex
                queue.append(other)
    return parents


def depth_first(graph, source):
    return search(graph, source, pop="pop")


def drops_the_last_level(graph, source):
    return fb.bfs(graph, source, max_depth=max(len(fb.bfs(graph, source).trace) - 2, 0))


def parent_is_no_neighbour(graph, source):
    result = fb.bfs(graph, source)
    return [
        result.level(d - 1)[0] if d > 0 else p
        for p, d in zip(result.parents, result.depths, strict=True)
    ]


def ignores_direction(graph, source):
    return search(fb.Graph.from_scipy(graph.to_scipy(), directed=False), source)


def follows_arcs_backwards(graph, source):
    return search(fb.Graph.from_scipy(graph.to_scipy().T, directed=True), source)


def skips_the_end_of_each_row(graph, source):
    return search(graph, source, neighbours=lambda row: row[:-1])


def truncates_long_rows(graph, source):
    return search(graph, source, neighbours=lambda row: row[:32])


def forgets_the_last_partial_word(graph, source):
    whole = graph.num_vertices // 64 * 64 or graph.num_vertices
    return search(graph, source, neighbours=lambda row: [v for v in row if v < whole])


def gives_up_after_twenty_levels(graph, source):
    return fb.bfs(graph, source, max_depth=20)


def source_has_no_parent(graph, source):
    return [-1 if vertex == source else p for vertex, p in enumerate(search(graph, source))]


def unreached_is_zero(graph, source):
    return [max(parent, 0) for parent in search(graph, source)]


def always_starts_at_zero(graph, source):
    return search(graph, 0)


def later_parents_overwrite(graph, source):
    parents = search(graph, source)
    for vertex, row in enumerate(graph.adjacency.tolist()):
        for other in row:
            if parents[vertex] >= 0 and other != source:
                parents[other] = vertex
    return parents


def bottom_up_sees_its_own_level(graph, source):
    columns, parents = graph.to_scipy().T.tolil().rows, [-1] * graph.num_vertices
    parents[source], before = source, None
    while parents != before:
        before = list(parents)
        for vertex, tails in enumerate(columns):
            if parents[vertex] < 0:
                parents[vertex] = next((tail for tail in tails if parents[tail] >= 0), -1)
    return parents


WRONG = [
    depth_first,
    drops_the_last_level,
    parent_is_no_neighbour,
    ignores_direction,
    follows_arcs_backwards,
    skips_the_end_of_each_row,
    truncates_long_rows,
    forgets_the_last_partial_word,
    gives_up_after_twenty_levels,
    source_has_no_parent,
    unreached_is_zero,
    always_starts_at_zero,
    later_parents_overwrite,
    bottom_up_sees_its_own_level,
]
