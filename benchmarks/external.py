"""The external search: real memory and time on stored graphs, and I/Os against their bound."""

import itertools
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np

import funcbfs as fb
from benchmarks.edge_files import write_edges
from benchmarks.harness import interleaved, ratio, scipy_search, show, sources, timed

_BUDGET = 256 * 10**6

# getrusage would report the peak of the parent that forked this process.
_MEASURED = """
import json, re, sys, time
from funcbfs.cli import main
started = time.perf_counter()
status = main(sys.argv[1:])
peak = 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
print(json.dumps([time.perf_counter() - started, peak]))
sys.exit(status)
"""


def _command(*arguments: Any) -> tuple[dict[str, Any], float, int]:
    """The output, seconds and peak resident bytes of a funcbfs command."""
    line = [sys.executable, "-c", _MEASURED, *arguments, "--memory", f"{_BUDGET}B", "--json"]
    output, measures = subprocess.check_output(list(map(str, line)), text=True).splitlines()
    return json.loads(output), *json.loads(measures)


def _evict(path: Path) -> None:
    with path.open("rb") as file:
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def _write(graph: fb.Graph, path: Path) -> None:
    rows = graph.adjacency
    tails = np.repeat(np.arange(len(rows), dtype=np.int32), np.diff(rows.offsets))
    once = tails < rows.values
    write_edges(path, tails[once], rows.values[once])


def _kronecker(scale: int, folder: Path) -> list[list[Any]]:
    text, stored = folder / "edges.txt", folder / "graph"
    _write(tiny := fb.generators.kronecker(6), text)
    for _ in range(2):  # the first compiles
        tiny_convert = _command("convert", text, stored)[2]
        tiny_search = _command("run", stored, "--source", sources(tiny, 1)[0])[2]
    _write(graph := fb.generators.kronecker(scale), text)
    _, converting, convert_peak = _command("convert", text, stored)
    text.unlink()
    scipy, warm, peaks, theirs = scipy_search(graph), [], [], []
    for source in (roots := sources(graph, 3)):
        found, seconds, peak = _command("run", stored, "--source", source)
        assert found["level_sizes"] == list(fb.bfs(graph, source).level_sizes)
        warm.append(seconds)
        peaks.append(peak)
        theirs.append(timed(scipy, source)[0])
    _evict(stored)
    cold = _command("run", stored, "--source", roots[0])[1]
    name = f"Kronecker {scale}"
    return [
        [f"{name}: GB stored", stored.stat().st_size / 1e9],
        [f"{name}: seconds to convert", converting],
        [f"{name}: convert's added peak memory / budget", (convert_peak - tiny_convert) / _BUDGET],
        [f"{name}: search's added peak memory / budget", (max(peaks) - tiny_search) / _BUDGET],
        [f"{name}: seconds to search, page cache warm", statistics.median(warm)],
        [f"{name}: that over SciPy's time", ratio(warm, theirs)],
        [f"{name}: the same with the file evicted from the page cache", cold / theirs[0]],
    ]


def run(options: Namespace) -> None:
    with tempfile.TemporaryDirectory() as folder:
        side, path = 1000 >> options.shrink // 2, Path(folder, "grid")
        (grid := fb.generators.grid(side)).save(path)
        contenders = {
            "ours": lambda s: fb.external_bfs(fb.open_graph(path), s),
            "SciPy": scipy_search(grid),
        }
        times = interleaved(contenders, [0] * 5)
        rows = [[f"grid {side}×{side} from a corner: time over SciPy's", ratio(*times.values())]]
        show(
            ['stored, with memory="256MB"', "measured"],
            rows + _kronecker(24 - options.shrink, Path(folder)),
        )


def sort_steps(items: int, memory: int, block: int, disks: int) -> int:
    """sort(N) = ceil(N / DB) * ceil(log of N / B to the base M / B), with at least one pass."""
    passes = math.ceil(math.log(max(items / block, 2)) / math.log(memory / block))
    return math.ceil(items / (disks * block)) * max(passes, 1)


def run_sweep(options: Namespace) -> None:
    scales = [max(scale - options.shrink, 4) for scale in (8, 11, 14)]
    families = {
        "uniform": fb.generators.uniform,
        "Kronecker": fb.generators.kronecker,
        "grid": lambda scale: fb.generators.grid(2 ** (scale // 2)),
        "path": lambda scale: fb.generators.path(2 ** min(scale, 12)),
    }
    rows = []
    for (name, build), scale in itertools.product(families.items(), scales):
        graph, runs = build(scale), []
        n, m = graph.num_vertices, 2 * graph.num_edges
        for block, disks, stripes in itertools.product((8, 64, 512), (1, 2, 8), (2, 16, 256)):
            memory = stripes * block * disks
            io = fb.external_bfs(
                graph, sources(graph, 1)[0], memory=memory, block=block, disks=disks
            ).io
            bound = n + sort_steps(n + m, memory, block, disks)
            runs.append((io.steps / bound, f"{memory}, {block}, {disks}", io.steps, bound))
        worst = max(runs)
        rows.append([name, n, min(runs)[0], statistics.median(run[0] for run in runs), *worst])
    columns = ["graph", "n", "least", "median", "most", "at M, B, D", "steps there", "bound there"]
    print("\nI/O steps over n + sort(n + m), for 27 choices of M, B and D")
    show(columns, rows)
