import json

from funcbfs.cli import main, precompile
from funcbfs.kernels.cache import Folders
from tests.helpers import python


def test_it_reaches_every_kernel():
    done = python("""
        import importlib, pkgutil, sys
        from numba.core.registry import CPUDispatcher
        from funcbfs import engine, kernels
        from funcbfs.cli import main
        assert main(["compile", "--json"]) == 0
        inside_others, for_clusters = {"_merge", "_leave_out"}, {"adopt", "set_bits"}
        for room in (engine, kernels):
            for module in pkgutil.iter_modules(room.__path__, room.__name__ + "."):
                for name, value in vars(importlib.import_module(module.name)).items():
                    missed = isinstance(value, CPUDispatcher) and not value.signatures
                    if missed and name not in inside_others | for_clusters:
                        print(module.name, name, file=sys.stderr)
    """)
    assert done.stderr == ""
    assert json.loads(done.stdout)["kernels"] > 60


def test_it_says_so_if_nothing_could_be_kept(monkeypatch, capsys):
    monkeypatch.setattr(precompile, "folders_for", lambda _: Folders([], None))
    assert main(["compile"]) == 1
    assert "set NUMBA_CACHE_DIR" in capsys.readouterr().err
