import json

from funcbfs.cli import main, precompile
from funcbfs.jit.cache import Folders
from tests.helpers import python

INSIDE_OTHERS, FOR_CLUSTERS = {"_merge", "_leave_out"}, {"adopt", "set_bits"}


def test_it_reaches_every_kernel_wherever_it_is():
    done = python("""
        import importlib, pkgutil, sys
        from numba.core.registry import CPUDispatcher
        import funcbfs
        from funcbfs.cli import main
        assert main(["compile", "--json"]) == 0
        for module in pkgutil.walk_packages(funcbfs.__path__, "funcbfs."):
            if module.name != "funcbfs.__main__":
                for value in vars(importlib.import_module(module.name)).values():
                    if isinstance(value, CPUDispatcher) and not value.signatures:
                        print(value.__name__, file=sys.stderr)
    """)
    missed = set(done.stderr.split())
    assert FOR_CLUSTERS <= missed <= FOR_CLUSTERS | INSIDE_OTHERS
    assert json.loads(done.stdout)["kernels"] > 60


def test_it_says_so_if_nothing_could_be_kept(monkeypatch, capsys):
    monkeypatch.setattr(precompile, "folders_for", lambda _: Folders([], None))
    assert main(["compile"]) == 1
    assert "set NUMBA_CACHE_DIR" in capsys.readouterr().err
