import time
from unittest import mock

import numba
import pytest

from funcbfs.jit import cache, kernel, stand_ins


def doubled(number):
    return 2 * number


def abs_of(number):
    return abs(number)


@pytest.fixture
def new_process(tmp_path):
    """Makes the kernel anew, as a process that shares the cache does. Its stand-in gives -1."""
    clock = [0.0]

    def make(seconds=0.3, source=False):
        def slow(_):
            clock[0] += seconds
            return -1

        stand_ins._used.clear()
        return stand_ins.stand_in(lambda n: n / 100, None if source else slow)(kernel(doubled))

    cache.folders_for.cache_clear()
    with (
        mock.patch.object(numba.config, "CACHE_DIR", str(tmp_path)),
        mock.patch.multiple(stand_ins, _forbidden=[], _used=[]),
        mock.patch.object(time, "thread_time", side_effect=lambda: clock[0]),
    ):
        yield make
    cache.folders_for.cache_clear()


def test_a_stand_in_serves_until_the_time_lost_has_paid_for_compiling(new_process):
    function = new_process()
    assert [function(20) for _ in range(5)] == [-1, -1, -1, 40, 40]


def test_what_one_run_loses_the_next_compiles(new_process):
    assert [new_process(0.11)(1) for _ in range(3)] == [-1, 2, 2]


def test_a_script_that_loses_little_never_waits_however_often_it_runs(new_process):
    assert [new_process(seconds)(1) for seconds in [0.09, 0.11] * 10] == [-1] * 20
    assert [new_process(0.21)(1) for _ in range(2)] == [-1, 2]


def test_small_losses_in_several_kernels_add_up(new_process):
    first, second = (
        new_process(0.06),
        stand_ins.stand_in(lambda _: 0, lambda _: first(1))(kernel(abs_of)),
    )
    assert (second(-4), new_process()(1)) == (-1, 2)


def test_deciding_seldom_looks_at_the_cache(new_process):
    function = new_process(1e-4)
    with mock.patch.object(cache.KernelCache, "holds", return_value=False) as looks:
        assert {function(0) for _ in range(5000)} == {-1}
    assert 2 < looks.call_count < 30


def test_it_adds_up_with_no_cache_too(new_process):
    function = new_process()
    with mock.patch.object(cache, "folders_for", return_value=cache.Folders([], None)):
        assert [function(20) for _ in range(4)] == [-1, -1, -1, 40]


def test_a_stand_in_is_left_as_soon_as_another_process_has_compiled(new_process):
    function = new_process()
    assert (function(1), new_process()(100), function(1)) == (-1, 200, 2)
    assert not function.stats.cache_misses


def test_by_default_the_source_stands_in_unless_that_is_forbidden(new_process):
    function = new_process(source=True)
    assert (function(4), function.signatures) == (8, [])
    with stand_ins.forbidden():
        assert (function(4), len(function.signatures)) == (8, 1)
