"""What a long job shows, by a clock that the tests move."""

import io
import sys
import types

import pytest

from funcbfs import progress


@pytest.fixture
def clock(monkeypatch):
    clock = types.SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(progress, "time", clock)
    return clock


def test_a_bar_has_its_stages_time_left_and_ends_with_it(clock, monkeypatch):
    def line_after(seconds, *report):
        clock.now += seconds
        progress.report(*report)
        return screen.getvalue().split("\r")[-1].strip()

    screen = io.StringIO()
    screen.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", screen)
    with progress.shown():
        assert line_after(0.1, "reading", 0, 4) == ""  # quick work shows nothing
        assert line_after(9, "reading", 1, 4).endswith("25%  9 s, about 27 s left")
        assert line_after(0.01, "reading", 4, 4) == ""
        assert line_after(1, "searching", 0, 10**6).endswith("]   0%  10 s")
        assert line_after(1, "searching", 100, 10**6).endswith("0%  11 s, about 2.8 h left")
        assert line_after(1, "counting", 7) == "counting 7  12 s"
        assert line_after(1, "searching", 6000, 10**6).endswith("1%  13 s, about 8 min left")
        assert line_after(1, "searching", 5, 10**6).endswith("0%  14 s")  # begun again
        progress.notice("compiling")
        progress.end_notice()
        assert line_after(9, "searching", 6, 10**6).endswith("0%  23 s")
        assert line_after(1, "searching", 500_003, 10**6).endswith("24 s, about 1 s left")
    assert screen.getvalue().endswith(" \r")


@pytest.mark.parametrize(("total", "told"), [(60, []), (65, [61]), (1000, [999])])
def test_a_job_with_over_a_minute_to_go_is_pointed_out_once(clock, total, told):
    heard, reports = [], []
    with (
        progress.listening(lambda *report: reports.append(report)),
        progress.when_longer(60, heard.append),
    ):
        for done in range(total):  # one a second
            progress.report("searching", done, total)
            clock.now += 1
    assert (heard, len(reports)) == (told, total)
