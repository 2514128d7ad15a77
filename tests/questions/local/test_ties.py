"""Local searches on shuffled graphs, where the first parent offered is seldom the smallest."""

import numpy as np
import pytest

import funcbfs as fb
from funcbfs.questions.local.definition import from_both_ends, level_by_level
from funcbfs.testing.shuffled import SHAPES, shuffled


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_paths_and_balls_are_those_of_a_whole_search(shape, directed):
    graph, first = shuffled(shape, 144, directed)
    for sources in ([first], [7], [first, 1, 2]):
        whole = fb.bfs(graph, sources)
        for target in range(graph.num_vertices):
            assert fb.shortest_path(graph, sources, target).value == whole.path_to(target)
        for target in (int(whole.depths.argmax()), 3, 4, 5):
            defined = from_both_ends(graph, sources, target)
            assert fb.shortest_path(graph, sources, target) == defined
        ball, defined = fb.neighborhood(graph, sources, 3), level_by_level(graph, sources, 3)
        assert list(ball.value) == np.concatenate(defined.value).tolist()
        assert list(ball.value.values()) == whole.depths[list(ball.value)].tolist()
        assert ball.cost == defined.cost
