"""The kernel cache's faults, and running with no compiler at all."""

import os
import resource
import sys
import textwrap
import zipfile
from pathlib import Path

import pytest

import funcbfs as fb
from tests.helpers import python

KERNEL = """
from funcbfs.jit import kernel
from constants import STEP

@kernel
def shifted(items):
    return items[0] + STEP
"""
CALL = """
    import numpy as np, own
    print([own.shifted(np.ones(1, kind)) for kind in {kinds}], len(own.shifted.stats.cache_hits))
"""


@pytest.fixture
def run(tmp_path, write):
    write(KERNEL, "own.py")
    write("STEP = 1", "constants.py")
    env = {
        **os.environ,
        "PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path]),
        "PYTHONDONTWRITEBYTECODE": "1",
        "NUMBA_CACHE_DIR": str(tmp_path / "cache"),
    }

    def call(kinds="ld", before="", more_env=(), **options):
        program = before + textwrap.dedent(CALL).format(kinds=list(kinds))
        done = python(program, env={**env, **dict(more_env)}, **options)
        assert done.stderr == ""
        return done.stdout.strip()

    return call


def test_the_cache_keeps_types_apart_and_outlives_damage_and_change(run, tmp_path, write):
    assert (run("l"), run("d"), run()) == ("[2] 0", "[2.0] 0", "[2, 2.0] 2")
    first, second = Path(tmp_path, "cache").rglob("*.kernel")
    first.write_bytes(b"")
    second.write_bytes(second.read_bytes()[:-9])
    assert run() == "[2, 2.0] 0"
    write("STEP = 5", "constants.py")
    assert run() == "[6, 6.0] 0"


UPGRADE = """
import own, pathlib
pathlib.Path(own.__file__).with_name("constants.py").write_text("STEP = 100")
"""


def test_a_process_that_is_open_during_an_upgrade_keeps_its_code_to_itself(run):
    assert (run("l", UPGRADE), run("l"), run("l")) == ("[2] 0", "[101] 0", "[101] 1")


def test_an_old_process_leaves_the_new_releases_entries(run):
    new_release_runs = """
import subprocess, sys
subprocess.run([sys.executable, "-c", "import numpy, own; own.shifted(numpy.ones(1, 'l'))"])
"""
    assert (run("l", UPGRADE + new_release_runs), run("l")) == ("[2] 0", "[101] 1")


def test_entries_that_have_long_been_out_of_date_are_deleted(run, tmp_path, write):
    run("l")
    (old,) = Path(tmp_path, "cache").rglob("*.kernel")
    os.utime(old, (0, 0))
    assert (run("d"), old.exists()) == ("[2.0] 0", True)
    write("STEP = 5", "constants.py")
    assert (run("l"), old.exists()) == ("[6] 0", False)


def test_an_install_in_a_zip_notices_an_upgrade(run, tmp_path):
    from_zip = f"import sys; sys.path.insert(0, {str(tmp_path / 'own.zip')!r})"
    seen = []
    for step in (7, 7, 8):
        with zipfile.ZipFile(tmp_path / "own.zip", "w") as archive:
            archive.writestr("own.py", KERNEL)
            archive.writestr("constants.py", f"STEP = {step}")
        seen.append(run("l", from_zip))
    assert seen == ["[8] 0", "[8] 1", "[9] 0"]


def test_an_entry_that_would_still_load_is_refused_by_its_checksum(run, tmp_path):
    run("l")
    (entry,) = Path(tmp_path, "cache").rglob("*.kernel")
    entry.write_bytes(entry.read_bytes() + b"after the end of the pickle")
    assert run("l") == "[2] 0"


def test_code_that_checks_bounds_is_kept_apart(run):
    checked, unchecked = ({"NUMBA_BOUNDSCHECK": flag} for flag in "10")
    runs = [run("l", more_env=env) for env in (unchecked, checked, unchecked)]
    assert runs == ["[2] 0", "[2] 0", "[2] 1"]


@pytest.mark.parametrize("chosen", [True, False])
def test_a_cache_that_cannot_be_written_is_read(run, tmp_path, chosen):
    # Permissions do not bind root, so the refusal is made where Python would meet it.
    read_only = """
import sys
def refuse(event, args):
    if event == "open" and args[2] & 3 and "per-user" not in str(args[0]):
        raise PermissionError(args[0])
sys.addaudithook(refuse)
"""
    env = {"XDG_CACHE_HOME": str(tmp_path / "per-user")} | (
        {} if chosen else {"NUMBA_CACHE_DIR": ""}
    )
    assert run("l", more_env=env) == "[2] 0"
    assert run("ld", read_only, env) == "[2, 2.0] 1"
    assert len(list(tmp_path.glob("per-user/**/*.kernel"))) == 1


def test_a_full_disk_is_no_error(run, tmp_path):
    full = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99))}
    assert run(**full) == "[2, 2.0] 0"
    assert [path for path in tmp_path.glob("cache/**/*") if path.is_file()] == []


def test_everything_runs_with_the_compiler_off(tmp_path):
    program = """
        import sys, warnings
        warnings.simplefilter("error")
        import funcbfs as fb
        from funcbfs import parallel
        from funcbfs.testing import assert_equivalent
        for grain in (0, 10**6):
            for directed in (False, True):
                with parallel.grain(grain):
                    graph = fb.generators.kronecker(7, 3, directed=directed)
                    assert fb.Graph.from_scipy(graph.to_scipy()) == graph
                    graph.save(sys.argv[1])
                    assert_equivalent(fb.open_graph(sys.argv[1]), 1)
                    result = fb.bfs(graph, 1, n_jobs=3)
                    assert result == fb.bfs(graph, 1, fused=False)
                    assert fb.distances(graph).value[1].tolist() == result.depths.tolist()
                    assert fb.shortest_path(graph, 1, 9).value == result.path_to(9)
                    print(fb.distance_stats(graph).cost, fb.components(graph).cost, result.cost)
                    print(fb.neighborhood(graph, 1, 2), fb.bfs(fb.generators.path(2100), 0).cost)
    """
    off = python(program, tmp_path / "graph", env={**os.environ, "NUMBA_DISABLE_JIT": "1"})
    assert (off.returncode, off.stderr) == (0, "")
    assert off.stdout == python(program, tmp_path / "graph").stdout


@pytest.mark.parametrize(
    "loss",
    [
        "del numba.core.compiler.CompileResult._reduce",
        "sys.modules['numba.misc.appdirs'] = None",
    ],
)
def test_a_numba_that_lacks_a_private_part_is_used_plainly(loss):
    job = (
        "fb.components(graph).cost" if "_reduce" in loss else "graph.with_edges([(0, 8)]).num_edges"
    )
    done = python(f"""
        import sys, numba.core.compiler
        {loss}
        import funcbfs as fb
        graph = fb.generators.grid(3)
        print({job})
    """)
    expected = eval(job, {"fb": fb, "graph": fb.generators.grid(3)})
    assert (done.stdout, done.stderr.count("RuntimeWarning: Numba")) == (f"{expected}\n", 1)


def test_a_ctrl_c_that_a_callback_swallows_still_stops_the_call(run, tmp_path):
    swallowing = """
import own, signal, numba.core.compiler
signal.signal(signal.SIGINT, signal.default_int_handler)
original = numba.core.compiler.compile_extra
def compile_extra(*args, **options):
    try:
        signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt:
        numba.core.compiler.compile_extra = original
    return original(*args, **options)
numba.core.compiler.compile_extra = compile_extra
try:
    own.shifted(bytearray(1))
except KeyboardInterrupt:
    print("stopped", signal.getsignal(signal.SIGINT) is signal.default_int_handler)
"""
    assert run("l", swallowing) == "stopped True\n[2] 0"
