"""Levels that two threads share without leaving compiled code, and how each level is run."""

import contextlib
import functools
import signal
import time
from unittest import mock

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import funcbfs as fb
from benchmarks import meshes
from funcbfs import parallel
from funcbfs.algorithms.fast import many_levels
from funcbfs.algorithms.kernels import halves, partner, shared_level
from funcbfs.jit import signals
from funcbfs.testing import shuffled_graphs_with_source
from tests.helpers import python


@functools.cache
def mesh(kind, size, shuffled=False, directed=False):
    graph = meshes.KINDS[kind](size)
    graph = meshes.renumbered(graph) if shuffled else graph
    if not directed:
        return graph
    arcs = np.vstack([graph.edges(), graph.edges()[::2, ::-1]])
    return fb.Graph.from_edges(arcs, directed=True, num_vertices=graph.num_vertices)


@contextlib.contextmanager
def watched(*names):
    """Run the loop over levels as Python, with a partner that never comes, and spy on its calls."""
    spies = {name: mock.Mock(wraps=getattr(many_levels, name)) for name in names}
    with (
        mock.patch.multiple(many_levels, _run=many_levels._run.py_func, **spies),
        mock.patch.multiple(
            many_levels, is_compiled=lambda _: True, is_near=lambda _: True, serve=lambda *_: None
        ),
        np.errstate(over="ignore"),
    ):
        yield spies.values()


@pytest.mark.parametrize("kind", meshes.KINDS)
@pytest.mark.parametrize(("shuffled", "directed"), [(False, False), (True, False), (False, True)])
def test_every_shape_equals_its_definition_on_one_thread_and_two(kind, shuffled, directed):
    graph = mesh(kind, 30_000, shuffled, directed)
    for name in ("top_down", "hybrid"):
        defined = fb.bfs(graph, 777, name, fused=False)
        for n_jobs, grain in ((1, 2**17), (2, 2**17), (2, 2**12), (2, 2**8)):
            with parallel.grain(grain, cores=2):
                found = fb.bfs(graph, 777, name, n_jobs=n_jobs)
            assert found == defined
            assert [found.level(k) for k in (3, 9)] == [defined.level(k) for k in (3, 9)]
            assert np.array_equal(found.depths, defined.depths)


@given(shuffled_graphs_with_source(max_vertices=5000), st.sampled_from([1, 2**25]))
def test_mail_goes_in_rounds_and_a_call_may_end_at_any_level(case, budget):
    with (
        mock.patch.multiple(many_levels, MAILBOX=1100, _spare_scratch=[], WORK_A_CALL=budget),
        parallel.grain(0, cores=2),
    ):
        found = fb.top_down_bfs(*case, n_jobs=2)
    assert found == fb.top_down_bfs(*case, fused=False)


def test_the_partner_does_its_half_and_leaves_when_dismissed():
    graph, boards, halves_done = mesh("27-point stencil", 200_000), [], []

    # Python's own `take` is no atomic step beside a compiled leader's, and both could get one job.
    take = numba.njit(lambda cells, index: signals.take(cells, index))
    take(partner.new_board(partner.CALLED), partner.POSTED)

    def serve(edges, space, scratch, board):
        """`partner.serve`, in Python, so that its jobs can be counted."""
        boards.append(board)
        with mock.patch.multiple(partner, do_half=compiled_half, take=take, _IDLE_LOOKS=10**9):
            partner.serve.py_func(edges, space, scratch, board)

    def compiled_half(job, *rest):
        halves_done.append(job)
        with np.errstate(over="ignore"):
            halves.do_half(job, *rest)

    with mock.patch.object(many_levels, "serve", serve), parallel.grain(2**15, cores=2):
        for _ in range(50):
            assert fb.bfs(graph, 0, max_depth=20, n_jobs=2) == fb.bfs(graph, 0, max_depth=20)
            if halves_done:
                break
    assert halves_done or parallel.usable_cores() == 1
    assert {board[partner.STATUS] for board in boards} == {partner.UNCALLED}


def test_a_partner_without_a_leader_leaves_by_itself():
    with (
        mock.patch.object(parallel, "meanwhile", wraps=parallel.meanwhile) as spy,
        parallel.grain(0, 2),
    ):
        fb.bfs(fb.generators.grid(40), 0, n_jobs=2)
    board, started = partner.new_board(partner.CALLED), time.monotonic()
    partner.serve(*spy.call_args.args[1][:3], board)
    assert (board[partner.STATUS], time.monotonic() - started < 60) == (partner.UNCALLED, True)


@pytest.mark.parametrize(
    ("kind", "shuffled", "cores", "called"),
    [
        ("3D grid", False, 2, True),
        ("3D grid", False, 1, False),  # it would only take turns with the leader
        ("3D grid", True, 2, False),  # most cache lines would cross between the cores
        ("hypercube", True, 2, True),  # but a dense level repays that
        ("2D grid", False, 2, False),  # its levels are too small
    ],
)
def test_a_partner_is_called_where_it_pays(kind, shuffled, cores, called):
    graph = mesh(kind, 250_000, shuffled)
    with (
        mock.patch.object(parallel, "meanwhile", wraps=parallel.meanwhile) as spy,
        parallel.grain(parallel.GRAIN.get(), cores),
    ):
        fb.bfs(graph, graph.num_vertices // 2 + 1000, "top_down", n_jobs=2)
    assert spy.called == called


@pytest.mark.parametrize(
    ("kind", "shuffled", "most_used"),
    [("2D grid", False, 0), ("2D grid", True, 1), ("Delaunay", False, 1)],
)
def test_only_a_lattice_in_order_takes_the_single_loop(kind, shuffled, most_used):
    with watched("expand_directly", "expand") as spies:
        fb.top_down_bfs(mesh(kind, 2500, shuffled), 1275)
    calls = [spy.call_count for spy in spies]
    assert calls[most_used] > 2 * calls[1 - most_used]


def test_a_dense_frontier_is_sorted_but_never_one_that_is_history():
    graph = mesh("hypercube", 2**11, True)
    with watched("ascend") as (spy,):
        fb.top_down_bfs(graph, 0)
        assert [high - low for _, low, high, *_ in (c.args for c in spy.mock_calls)] == [
            330,
            462,
            462,
            330,
        ]
        spy.reset_mock()
        fb.search(graph, 0, fb.top_down_step)
    assert not spy.called


def test_the_halves_follow_the_frontier():
    with (
        watched("do_both"),
        parallel.grain(0, cores=2),
        mock.patch.object(shared_level, "do_both", wraps=partner.do_both) as spy,
    ):
        sizes = []

        def note(job, edges, space, scratch, board):
            if job == halves.OFFER:
                sizes.append(scratch.notes[:, halves.STOP] - scratch.notes[:, halves.AT])
            return mock.DEFAULT

        spy.side_effect = note
        fb.top_down_bfs(mesh("3D grid", 8000), 0, max_depth=30, n_jobs=2)
    assert np.min(sizes[-8:]) > np.max(sizes[-8:]) / 4


@pytest.mark.parametrize("kind", ["27-point stencil", "Delaunay", "hypercube", "Watts-Strogatz"])
def test_a_mesh_turns_bottom_up_only_when_half_its_unvisited_edges_are_at_the_frontier(kind):
    graph = mesh(kind, 2**17)
    down, mixed = (fb.bfs(graph, 5, name).trace for name in ("top_down", "hybrid"))
    edges = np.array([level.edges_examined for level in down])
    unvisited, ways = edges.sum() - edges.cumsum(), [level.direction for level in mixed]
    first = ways.index("bottom_up") if "bottom_up" in ways else len(ways) - 1
    assert 15 * edges[first] > 8 * unvisited[first]
    assert (15 * edges[:first] > unvisited[:first]).any()  # where Beamer's rule alone would have
    assert kind != "hypercube" or first == 9  # which is no wider than the last
    assert [level.direction for level in fb.einsum_bfs(mesh(kind, 2**12), 5).trace] == [
        level.direction for level in fb.bfs(mesh(kind, 2**12), 5).trace
    ]


def test_ctrl_c_stops_a_shared_search_and_its_partner():
    done = python(f"""
        import os, signal, threading, time
        import funcbfs as fb
        from benchmarks import meshes
        graph = meshes.KINDS["3D grid"](500_000)
        expected = fb.bfs(graph, 0, n_jobs=2)
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
        threading.Timer(0.2, os.kill, [os.getpid(), {int(signal.SIGINT)}]).start()
        try:
            for _ in range(5000):
                fb.bfs(graph, 0, n_jobs=2)
            print("never stopped")
        except KeyboardInterrupt:
            time.sleep(1)
        used = time.process_time()
        time.sleep(0.3)
        print(time.process_time() - used < 0.15, fb.bfs(graph, 0, n_jobs=2) == expected)
    """)
    assert (done.stdout, done.stderr) == ("True True\n", "")
