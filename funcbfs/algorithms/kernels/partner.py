"""A second thread that stays in compiled code across levels, and does the upper half of each job.

Waking a thread takes longer than such a level does, so the partner waits by spinning. The leader
does not depend on it: whoever comes first takes the upper half, and so a partner that is late, or
has lost its core, delays nothing that it has not begun.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from funcbfs.algorithms.kernels.halves import LOWER, NOTHING, UPPER, Halves, do_half
from funcbfs.checks import Array
from funcbfs.jit import helper, kernel
from funcbfs.jit.signals import peek, send, take, wait
from funcbfs.run.frontier import Edges, Workspace

# The cells of a board, which are two cache lines apart.
POSTED, DONE, STATUS, CELLS = range(0, 64, 16)
UNWANTED, UNCALLED, CALLED, SERVING = range(4)
DISMISSED = -1

_PARTNER_SPINS = 1 << 9  # some microseconds, after which it gives way between looks
_LEADER_SPINS = 1 << 13  # longer, since giving way would hold up the search for a time slice
_PINGS, _NEAR = 4, 16  # a near partner answers one within so many looks: a quarter microsecond
_IDLE_LOOKS = 1 << 12  # about a millisecond, after which the partner leaves


def new_board(status: int) -> Array:
    board = np.zeros(CELLS, np.int64)
    board[STATUS] = status
    return board


@helper
def do_both(job: int, edges: Edges, space: Workspace, halves: Halves, board: Array) -> None:
    send(board, POSTED, job)
    do_half(job, LOWER, edges, space, halves)
    if take(board, POSTED):
        do_half(job, UPPER, edges, space, halves)
        return
    _until_done(board)


@helper
def is_near(board: Array) -> bool:
    """Whether the partner answers as quickly as a core that shares this one's cache would.

    On some processors that is four times as quick, and the system may move a thread at any time.
    """
    answers = 0
    for _ in range(_PINGS):
        send(board, POSTED, NOTHING)
        looks = 0
        while looks < _NEAR and not peek(board, DONE):
            looks = wait(looks, _LEADER_SPINS)
        if not take(board, POSTED):
            _until_done(board)
        answers += looks < _NEAR
    return answers > 0


@helper
def _until_done(board: Array) -> None:
    looks = 0
    while not peek(board, DONE):
        looks = wait(looks, _LEADER_SPINS)
    board[DONE] = 0


@kernel
def serve(graph: Any, draft: Any, scratch: Any, board: Array) -> None:
    edges, space, halves, looks = Edges(*graph), Workspace(*draft), Halves(*scratch), 0
    send(board, STATUS, SERVING)
    while looks < _IDLE_LOOKS:
        job = take(board, POSTED) if peek(board, POSTED) else 0
        if job == DISMISSED:
            break
        if job:
            do_half(job, UPPER, edges, space, halves)
            send(board, DONE, 1)
        looks = 0 if job else wait(looks, _PARTNER_SPINS)
    send(board, STATUS, UNCALLED)
