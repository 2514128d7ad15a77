import gc
import itertools
import mmap
import os
import tracemalloc
from unittest import mock

import numpy as np
import psutil
import pytest

import funcbfs as fb
from funcbfs import parallel, progress
from funcbfs.algorithms.fast.external import DeviceSearch
from funcbfs.storage.budget import Budget
from funcbfs.storage.device import Device, File
from funcbfs.storage.media import InMemory
from funcbfs.storage.scattered import read_scattered
from funcbfs.storage.sorting import Sorter
from tests.helpers import EXAMPLE_A, python

TINY = {"memory": 5, "block": 2, "disks": 1}


def levels(graph, **sizes):
    result = fb.external_bfs(graph, 0, **(sizes or TINY))
    assert result.io.peak_memory <= (sizes or TINY)["memory"] + 7 * (sizes or TINY)["block"] + 2
    return [result.level(k) for k in range(len(result.trace))]


def test_example_a():
    assert levels(EXAMPLE_A) == [[0], [1, 3, 9], [2, 4, 8], [5, 7], [6]]


def test_a_triangle_does_not_repeat_a_level():
    assert levels(fb.Graph.from_edges([(0, 1), (1, 2), (2, 0)])) == [[0], [1, 2]]


def test_the_difference_advances_past_smaller_items():
    # Level 1's neighbours are 0, 3, 4 and 5, to be taken from a list that starts with 1 and 2.
    graph = fb.Graph.from_edges([(0, 1), (0, 2), (0, 3), (0, 4), (3, 4), (4, 5)])
    assert levels(graph) == [[0], [1, 2, 3, 4], [5]]


def test_no_neighbours_give_no_level():
    assert levels(fb.Graph.from_edges([(1, 2)], num_vertices=3)) == [[0]]


def test_a_row_and_a_level_larger_than_memory_and_than_n():
    assert levels(fb.Graph.from_edges(itertools.combinations(range(30), 2))) == [
        [0],
        [*range(1, 30)],
    ]


def test_a_directed_cycle_ends():
    assert levels(fb.Graph.from_edges([(0, 1), (1, 2), (2, 0)], directed=True)) == [[0], [1], [2]]


def test_counts_are_the_transfers_that_the_medium_sees():
    graph, seen = fb.generators.uniform(8, 4), []
    original = InMemory.read

    def read(medium, start, out):
        seen.append((start + len(out) - 1) // 4 - start // 4 + 1)
        original(medium, start, out)

    with mock.patch.object(InMemory, "read", read):
        result = fb.external_bfs(graph, 0, memory=64, block=4)
    assert result.io.reads == sum(seen[:-2])  # the last two hand the result over
    assert result.io.reads == sum(row.io.reads for row in result.trace)
    assert result.io.steps == result.io.reads + result.io.writes


def test_the_sort_merges_many_runs_in_several_passes():
    with mock.patch.object(Sorter, "merge", autospec=True, side_effect=Sorter.merge) as merge:
        fb.external_bfs(fb.generators.uniform(10), 0, memory=64, block=4)
    ways = [len(call.args[1]) for call in merge.mock_calls]
    assert max(ways) == 8
    assert ways.count(8) > 8


def test_more_memory_larger_blocks_and_more_disks_save_steps():
    graph = fb.generators.uniform(12)
    sizes = [(256, 4, 1), (4096, 4, 1), (4096, 16, 1), (4096, 16, 4)]
    steps = [fb.external_bfs(graph, 0, memory=m, block=b, disks=d).io.steps for m, b, d in sizes]
    assert all(fewer < 0.8 * more for more, fewer in itertools.pairwise(steps))


def test_rows_that_share_a_block_are_read_once_a_level():
    graph = fb.Graph.from_edges([(k, k + 1000) for k in range(1000)], directed=True)
    blocks, original = [], File.read_blocks

    def read_blocks(file, numbers, *rest):
        blocks.extend((file, number) for number in numbers.tolist())
        original(file, numbers, *rest)

    with mock.patch.object(File, "read_blocks", read_blocks):
        fb.external_bfs(graph, range(1000), memory=128, block=64, max_depth=1)
    assert len(blocks) == len(set(blocks)) == 16 + 16  # of offsets, and of targets


def test_blocks_on_one_disk_take_a_step_each():
    def steps(stride):
        # Rows of one block each. A stride of 4 puts the whole frontier's on one of four disks.
        rows = [(v, 64 + k) for v in range(64) for k in range(8)]
        graph = fb.Graph.from_edges(rows, directed=True)
        sizes = {"memory": 2**14, "block": 8, "disks": 4}
        return fb.external_bfs(graph, range(0, 64, stride)[:12], max_depth=1, **sizes).io.steps

    assert steps(4) - steps(5) == 12 - 3


def test_without_the_bitmap_every_edge_is_sorted():
    graph = fb.generators.uniform(9)
    with_it, without = (
        fb.external_bfs(graph, 0, memory=512, block=4, bitmap=b) for b in (True, False)
    )
    assert np.array_equal(with_it.parents, without.parents)
    assert without.io.writes > 2 * with_it.io.writes
    assert all(row.phases["sort"].work >= 2 * row.edges_examined for row in without.trace)
    assert sum(row.phases.get("merge", fb.Cost()).work for row in without.trace) > graph.num_edges


def test_every_level_is_a_version_that_can_be_read_as_the_search_goes():
    with Device(Budget(16, 2, 1)) as device:
        search = DeviceSearch(EXAMPLE_A, device, 99, bitmap=True)
        states, expected = [search.start(np.array([0])).value], fb.bfs(EXAMPLE_A, 0)
        while not states[-1].done:
            assert states[-1].parents == expected.parents_after(states[-1].depth)
            states.append(search.step(states[-1]).value)
    for state in states[:-1]:
        assert fb.top_down_step(state).value.parents == expected.parents_after(state.depth + 1)


def test_a_huge_budget_is_not_allocated_for_a_small_graph():
    ring = fb.Graph.from_edges([(0, 1), (1, 2), (2, 0)], directed=True)
    result = fb.external_bfs(ring, 0, memory=2**45, block=2**40)
    assert (result.level_sizes, result.io.peak_memory < 50) == ((1, 1, 1), True)


def test_a_string_counts_bytes():
    graph = fb.generators.grid(20)
    assert fb.external_bfs(graph, 0, memory="1KiB", block="64B") == fb.external_bfs(
        graph, 0, memory=128, block=8
    )


def test_real_memory_stays_in_budget_and_a_large_result_lives_in_a_file(tmp_path):
    graph = fb.generators.uniform(19, 2)
    graph.save(tmp_path / "graph")
    stored = fb.open_graph(tmp_path / "graph")
    fb.external_bfs(stored, 0, memory="2MB")  # compiles
    tracemalloc.start()
    result = fb.external_bfs(stored, 0, memory="2MB", scratch=tmp_path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2_500_000
    del stored
    gc.collect()
    for array, expected in ((result.parents, "parents"), (result.depths, "depths")):
        assert isinstance(array.base.base.obj, mmap.mmap)
        assert np.array_equal(array, getattr(fb.bfs(graph, 0), expected))
    assert os.listdir(tmp_path) == ["graph"]


@pytest.mark.parametrize(
    "failure", [None, KeyboardInterrupt, OSError(28, "No space left on device")]
)
def test_scratch_files_go_however_the_search_ends(tmp_path, failure):
    folders = [tmp_path / "a", tmp_path / "b"]
    during, before = [], psutil.Process().num_fds()
    for folder in folders:
        folder.mkdir()

    def listener(*_):
        during.append(psutil.Process().num_fds())
        if failure and len(during) == 9:
            raise failure

    with progress.listening(listener):
        try:
            fb.external_bfs(fb.generators.grid(9), 0, memory=400, scratch=folders)
        except (KeyboardInterrupt, fb.FuncBFSError):
            assert failure
    assert psutil.Process().num_fds() <= before < max(during)
    assert not any(map(os.listdir, folders))


def test_a_full_disk_is_a_clear_error(tmp_path):
    program = """
        import resource, sys, funcbfs as fb
        graph = fb.generators.grid(100)
        fb.external_bfs(graph, 0)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
        fb.external_bfs(graph, 0, scratch=sys.argv[1])
    """
    assert "FileError: cannot use scratch space in" in python(program, tmp_path).stderr


@pytest.mark.parametrize(
    "sizes",
    [
        {"memory": 3, "block": 2},
        {"memory": 7, "block": 2, "disks": 2},
        *({"memory": size} for size in (0, -1, 1, 2.5, "lots", "256", "1B", 10**30)),
        {"block": 0},
        {"disks": 0},
        {"scratch": "no such folder"},
        {"scratch": []},
        {"scratch": [".", "."], "disks": 3},
    ],
)
def test_impossible_sizes_are_refused(sizes):
    with pytest.raises(fb.FuncBFSError, match="memory|block|disks|scratch"):  # noqa: RUF043
        fb.external_bfs(EXAMPLE_A, 0, **sizes)


def test_the_levels_share_out_the_transfers():
    result = fb.external_bfs(fb.generators.grid(12), 0, memory=64, block=4, disks=2)
    reads, writes, steps = (
        sum(getattr(level.io, name) for level in result.trace)
        for name in ("reads", "writes", "steps")
    )
    # Writing the source comes before the first level.
    assert (reads, writes + 1, steps + 1) == (result.io.reads, result.io.writes, result.io.steps)


def test_a_level_that_fits_in_memory_is_sorted_in_one_run():
    clique = fb.Graph.from_edges([(a, b) for a in range(20) for b in range(a)])
    result = fb.external_bfs(clique, 0, bitmap=False)
    assert result.trace[1].edges_examined == 19 * 19
    assert "merge" not in result.trace[1].phases


@pytest.mark.parametrize("bitmap", [True, False])
@pytest.mark.parametrize("directed", [False, True])
def test_threads_gather_sort_and_merge_to_the_same_counts(tmp_path, bitmap, directed):
    (graph := fb.generators.uniform(14, 8, directed=directed)).save(tmp_path / "graph")
    stored, sizes = (
        fb.open_graph(tmp_path / "graph"),
        {"memory": 90_000, "block": 8, "bitmap": bitmap},
    )
    alone = fb.external_bfs(graph, 0, **sizes)
    with (
        mock.patch.object(parallel, "on_threads", wraps=parallel.on_threads) as spy,
        mock.patch.object(parallel.maps, "on_threads", spy),
        parallel.grain(100),
    ):
        assert fb.external_bfs(stored, 0, n_jobs=3, **sizes) == alone
    assert {"_read_pieces", "halves"} <= {
        call.args[0].__name__ for call in spy.mock_calls if len(call.args[1]) > 1
    }
    assert np.array_equal(alone.parents, fb.bfs(graph, 0).parents)
    assert alone.io.peak_memory <= 90_000


def test_duplicates_are_dropped_by_a_parallel_step():
    result = fb.external_bfs(fb.generators.kronecker(16), 0)
    assert result.cost.parallelism > 200
    assert result.trace[0].phases["bitmap"] == fb.Cost(4 * 4, 4 * 3)  # get, filter, mark and clear


def test_scattered_reads_leave_a_failure_to_the_caller(tmp_path):
    np.arange(100, dtype=np.int32).tofile(tmp_path / "items")
    pieces, out = np.array([[2 * k, k, 1] for k in range(20)]), np.zeros(20, np.int32)
    with open(tmp_path / "items", "rb") as file:
        assert read_scattered(file.fileno(), 4, pieces, out)
        assert out.tolist() == [*range(1, 40, 2)]
        assert not read_scattered(file.fileno(), 4 * 62, pieces, out)
