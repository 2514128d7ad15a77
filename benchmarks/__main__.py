import argparse
import platform
from importlib.metadata import version
from pathlib import Path

import joblib

from benchmarks import (
    arrays,
    backend,
    centrality,
    cliffs,
    cluster,
    cost_model,
    edits,
    external,
    internals,
    jobs,
    peers,
    pure,
    questions,
    reading,
    shapes,
    startup,
    sweep,
)
from benchmarks.harness import timed
from funcbfs.jit import stand_ins

SECTIONS = {
    "sweep": sweep.run,
    "jobs": jobs.run,
    "questions": questions.run,
    "centrality": centrality.run,
    "edits": edits.run,
    "cliffs": cliffs.run,
    "networkx": backend.run,
    "peers": peers.run,
    "shapes": shapes.run,
    "internals": internals.run,
    "arrays": arrays.run,
    "pure": pure.run,
    "startup": startup.run,
    "reading": reading.run,
    "cost-model": cost_model.run,
    "cluster": cluster.run,
    "io": external.run_sweep,
    "external": external.run,
}


def main() -> None:
    parser = argparse.ArgumentParser(
        "python -m benchmarks", description="Run nothing else meanwhile."
    )
    parser.add_argument(
        "files", nargs="*", type=Path, help="the real graphs; see docs/performance.md"
    )
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    parser.add_argument("--gap", type=Path, metavar="PATH", help="the GAP suite's bfs binary")
    parser.add_argument("--sources", type=int, default=8, help="for each graph (default: 8)")
    parser.add_argument("--shrink", type=int, default=0, metavar="K", help="divide sizes by 2**K")
    parser.add_argument("--plot", type=Path, default=Path("build/cost-model.png"), metavar="FILE")
    options = parser.parse_args()
    libraries = ", ".join(
        f"{name} {version(name)}" for name in ("numpy", "numba", "scipy", "joblib")
    )
    print(
        f"{platform.machine()}, {joblib.cpu_count()} cores, Python {platform.python_version()}",
        libraries,
        sep=", ",
    )
    options.plot.parent.mkdir(parents=True, exist_ok=True)
    with stand_ins.forbidden():
        for name in options.only:
            print(f"\n## {name}", flush=True)
            print(f"\n{timed(SECTIONS[name], options)[0]:.0f} seconds", flush=True)


if __name__ == "__main__":
    main()
