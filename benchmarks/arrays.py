"""`PArray` beside NumPy, which keeps no old version, and pyrsistent's vector."""

import functools
import itertools
import statistics
from argparse import Namespace
from collections.abc import Callable
from typing import Any

import numpy as np
from pyrsistent import pvector

import funcbfs as fb
from benchmarks.harness import show, timed

_SINGLES, _ROUNDS = 2000, 7
_BATCHES = 33  # enough to fill the history, and so pay for a copy, three times


def _assign(array: Any, indices: Any, values: Any) -> Any:
    array[indices] = values
    return array


def _writes(write: Callable[..., Any], array: Any, updates: list[Any], chained: bool) -> None:
    for update in updates:
        written = write(array, *update)
        array = written if chained else array


def _reads(array: Any, indices: list[int]) -> list[int]:
    return [array[index] for index in indices]


def _mset(vector: Any, indices: Any, values: Any) -> Any:
    return vector.mset(*itertools.chain.from_iterable(zip(indices, values, strict=True)))


def run(options: Namespace) -> None:
    size, batch = 10**6 >> options.shrink, 10**5 >> options.shrink
    random, plain = np.random.default_rng(0), np.arange(size)
    batches = [tuple(random.integers(0, size, (2, batch))) for _ in range(_BATCHES)]
    listed = [(indices.tolist(), values.tolist()) for indices, values in batches[:2]]
    spots, vector = listed[0][0][:_SINGLES], pvector(plain.tolist())
    singles = [(spot, 7) for spot in spots]
    samples: dict[str, list[list[float]]] = {}
    for _ in range(_ROUNDS):
        old = fb.PArray(plain)
        latest = old.inject(*batches[0])
        old[0]  # builds the index of the history
        partial, few = functools.partial, singles[:20]
        cases: dict[str, list[tuple[Callable[[], Any], int] | None]] = {
            "read, latest": [
                (partial(_reads, a, spots), len(spots)) for a in (latest, plain, vector)
            ],
            "read, old": [
                (partial(_reads, old, spots), len(spots)),
                None,
                (partial(_reads, vector, spots), len(spots)),
            ],
            f"read {batch:,}, latest": [
                (partial(latest.gather, batches[1][0]), 1),
                (partial(plain.take, batches[1][0]), 1),
                (partial(_reads, vector, listed[1][0]), 1),
            ],
            f"read {batch:,}, old": [
                (partial(old.gather, batches[1][0]), 1),
                None,
                (partial(_reads, vector, listed[1][0]), 1),
            ],
            "write, latest": [
                (partial(_writes, write, a, singles, True), len(singles))
                for write, a in (
                    (fb.PArray.set, fb.PArray(plain)),
                    (_assign, plain),
                    (type(vector).set, vector),
                )
            ],
            "write, old": [
                (partial(_writes, fb.PArray.set, old, few, False), len(few)),
                None,
                (partial(_writes, type(vector).set, vector, few, False), len(few)),
            ],
            f"write {batch:,}, latest": [
                (partial(_writes, fb.PArray.inject, fb.PArray(plain), batches, True), _BATCHES),
                (partial(_writes, _assign, plain, batches, True), _BATCHES),
                (partial(_writes, _mset, vector, listed, True), len(listed)),
            ],
            f"write {batch:,}, old": [
                (partial(old.inject, *batches[1]), 1),
                None,
                (partial(_mset, vector, *listed[1]), 1),
            ],
        }
        for name, calls in cases.items():
            samples.setdefault(name, []).append(
                [1e6 * timed(call[0])[0] / call[1] if call else 0 for call in calls]
            )
    rows = []
    for name, rounds in samples.items():
        ours, numpy, theirs = map(statistics.median, zip(*rounds, strict=True))
        rows.append([name, ours, numpy or "", theirs, ours / numpy if numpy else ""])
    show([f"µs, on {size:,} int64", "PArray", "NumPy", "pvector", "PArray / NumPy"], rows)
