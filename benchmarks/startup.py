"""What compiling costs: whole processes, thrice from an empty cache and once with a full one."""

import os
import subprocess
import sys
import tempfile
from argparse import Namespace
from pathlib import Path

from benchmarks.harness import show, timed

_SMALL, _MIDDLING = "fb.generators.grid(10)", "fb.generators.kronecker(10, 4)"
_JOBS = {
    "nothing": "fb.Graph",
    "a small search": f"fb.bfs({_SMALL}, 0).depths",
    "a small path": f"fb.shortest_path({_SMALL}, 0, 99)",
    "a small ball": f"fb.neighborhood({_SMALL}, 0, 3)",
    "a small graph's closeness": f"fb.distance_stats({_SMALL})",
    "a small graph's components": f"fb.components({_SMALL})",
    "a small repair": f"g = {_SMALL}; fb.repair(fb.tree(g, 0).value, g.without_edges_at(5))",
    "3,000 repairs": f"g = {_MIDDLING}; t = fb.tree(g, g.edges()[0, 0]).value; "
    "[fb.repair(t, g.without_edges([e])).value.changes_since(t) for e in g.edges()[:3000]]",
    "1,000 paths": f"g = {_MIDDLING}; [fb.shortest_path(g, k, k + 1) for k in range(1000)]",
    "a search of 250,000 arcs": "fb.bfs(fb.generators.uniform(13), 0, n_jobs=2).depths",
    "a search of 4 million arcs": "fb.bfs(fb.generators.uniform(17), 0, n_jobs=2).depths",
}
_SCRIPTS = {
    "betweenness of 120 nodes": "nx.betweenness_centrality(nx.barabasi_albert_graph(120, 3, 0))",
    "the same 150 times": "G = nx.barabasi_albert_graph(120, 3, 0); "
    "[nx.betweenness_centrality(G) for _ in range(150)]",
    "closeness of 1,000 nodes": "nx.closeness_centrality(nx.barabasi_albert_graph(1000, 3, 0))",
    "betweenness of 2,500 nodes": "nx.betweenness_centrality(nx.barabasi_albert_graph(2500, 3, 0))",
}


def _seconds(cache: str, *arguments: str, **more: str) -> float:
    command, environment = (
        [sys.executable, *arguments],
        {**os.environ, "NUMBA_CACHE_DIR": cache, **more},
    )
    return timed(lambda: subprocess.check_output(command, env=environment))[0]


def run(options: Namespace) -> None:
    """With `--shrink`, only a few jobs run, and the installed cache serves as the full one."""
    few = slice(2 if options.shrink else None)
    with tempfile.TemporaryDirectory() as scratch:
        full = "" if options.shrink else str(Path(scratch, "full"))
        compiling = _seconds(full, "-m", "funcbfs", "compile")
        print(f"\n`funcbfs compile` takes {compiling:.0f} s")
        rows = []
        for name, job in [*_JOBS.items()][few]:
            program, empty = ("-c", f"import funcbfs as fb; {job}"), tempfile.mkdtemp(dir=scratch)
            rows.append(
                [name, *(_seconds(cache, *program) for cache in (empty, empty, empty, full))]
            )
        show(
            [
                "seconds to import, build a graph and run",
                "first run",
                "second",
                "third",
                "full cache",
            ],
            rows,
        )
        rows = []
        for name, script in [*_SCRIPTS.items()][: 1 if options.shrink else None]:
            program, empty = (
                ("-c", f"import networkx as nx; {script}"),
                tempfile.mkdtemp(dir=scratch),
            )
            ours = (
                _seconds(cache, *program, NETWORKX_BACKEND_PRIORITY="funcbfs")
                for cache in (empty, full)
            )
            rows.append([name, _seconds(full, *program), *ours])
        show(["seconds for a NetworkX script", "without us", "empty cache", "full cache"], rows)
