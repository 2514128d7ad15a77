import time
from unittest import mock

import numba
import pytest

from funcbfs.jit import cache, kernel, stand_ins


def doubled(number):
    return 2 * number


@pytest.fixture
def new_process(tmp_path):
    """Makes the kernel anew, as a process that shares the cache does. Its stand-in gives -1."""
    clock = [0.0]

    def slow(_):
        clock[0] += 0.3
        return -1

    cache.folders_for.cache_clear()
    with (
        mock.patch.object(numba.config, "CACHE_DIR", str(tmp_path)),
        mock.patch.object(stand_ins, "_forbidden", []),
        mock.patch.object(time, "thread_time", side_effect=lambda: clock[0]),
    ):
        yield lambda instead=slow: stand_ins.stand_in(lambda n: n / 100, instead)(kernel(doubled))
    cache.folders_for.cache_clear()


def test_a_stand_in_serves_until_the_time_lost_has_paid_for_compiling(new_process):
    function = new_process()
    assert [function(20) for _ in range(5)] == [-1, -1, -1, 40, 40]


def test_the_time_lost_adds_up_over_processes(new_process):
    assert [new_process()(20) for _ in range(5)] == [-1, -1, -1, 40, 40]


def test_it_adds_up_with_no_cache_too(new_process):
    function = new_process()
    with mock.patch.object(cache, "folders_for", return_value=cache.Folders([], None)):
        assert [function(20) for _ in range(4)] == [-1, -1, -1, 40]


def test_a_stand_in_is_left_as_soon_as_another_process_has_compiled(new_process):
    function = new_process()
    assert (function(1), new_process()(100), function(1)) == (-1, 200, 2)
    assert not function.stats.cache_misses


def test_by_default_the_source_stands_in_unless_that_is_forbidden(new_process):
    function = new_process(None)
    assert (function(4), function.signatures) == (8, [])
    with stand_ins.forbidden():
        assert (function(4), len(function.signatures)) == (8, 1)
