"""What compiling costs: whole processes, first with an empty cache and then with a full one."""

import os
import subprocess
import sys
import tempfile
from argparse import Namespace

from benchmarks.harness import show, timed

_SMALL = "import funcbfs as fb; fb.bfs(fb.generators.grid(10), 0).cost"
_THREADED = "import funcbfs as fb; fb.bfs(fb.generators.uniform(17), 0, n_jobs=2).cost"


def run(options: Namespace) -> None:
    rows = []
    for name, program in (("a small search", _SMALL), ("a threaded search", _THREADED)):
        with tempfile.TemporaryDirectory() as cache:

            def process(program: str = program, cache: str = cache) -> None:
                environment = {**os.environ, "NUMBA_CACHE_DIR": cache}
                subprocess.run([sys.executable, "-c", program], env=environment, check=True)

            rows.append([f"import, build and {name}", timed(process)[0], timed(process)[0]])
    show(["seconds", "first ever", "later"], rows)
