"""What compiling costs: whole processes, first with an empty cache and then with a full one."""

import os
import subprocess
import sys
import tempfile
from argparse import Namespace

from benchmarks.harness import show, timed

_SMALL = "fb.generators.grid(10)"
_JOBS = {
    "nothing": "fb.Graph",
    "a small search": f"fb.bfs({_SMALL}, 0).depths",
    "a small path": f"fb.shortest_path({_SMALL}, 0, 99)",
    "a small ball": f"fb.neighborhood({_SMALL}, 0, 3)",
    "a small graph's closeness": f"fb.distance_stats({_SMALL})",
    "a small graph's components": f"fb.components({_SMALL})",
    "a small repair": f"g = {_SMALL}; fb.repair(fb.tree(g, 0).value, g.without_edges_at(5))",
    "a search of 250,000 arcs": "fb.bfs(fb.generators.uniform(13), 0, n_jobs=2).depths",
    "a search of 4 million arcs": "fb.bfs(fb.generators.uniform(17), 0, n_jobs=2).depths",
}


def _seconds(cache: str, *arguments: str) -> float:
    command, environment = [sys.executable, *arguments], {**os.environ, "NUMBA_CACHE_DIR": cache}
    return timed(lambda: subprocess.check_output(command, env=environment))[0]


def run(options: Namespace) -> None:
    with tempfile.TemporaryDirectory() as full:
        rows = [["`funcbfs compile`", *(_seconds(full, "-m", "funcbfs", "compile") for _ in "12")]]
        for name, job in _JOBS.items():
            with tempfile.TemporaryDirectory() as empty:
                program = "-c", f"import funcbfs as fb; {job}"
                rows.append([name, _seconds(empty, *program), _seconds(full, *program)])
    show(["seconds to import, build a graph and run", "empty cache", "full cache"], rows)
