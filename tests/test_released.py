"""Every name, argument and flag that has been released still works. released.txt only grows."""

import functools
import inspect
from pathlib import Path

import pytest

import funcbfs as fb
from funcbfs.cli import main
from tests.helpers import EXAMPLE_A

PROMISES = Path(__file__).with_name("released.txt").read_text().splitlines()
POSITIONAL = inspect.Parameter.POSITIONAL_OR_KEYWORD


def named(path):
    return functools.reduce(getattr, path.split("."), fb)


@pytest.mark.parametrize("promise", [line for line in PROMISES if not line.startswith("funcbfs ")])
def test_names_and_arguments(promise):
    path, bracket, rest = promise.partition(" < ")[0].partition("(")
    found = named(path)
    if " < " in promise:
        assert set(promise.split()[2:]) <= {base.__name__ for base in found.__mro__}
    if not bracket:
        return
    old = inspect.signature(eval(f"lambda {rest[:-1]}: 0", {"Cost": fb.Cost})).parameters
    new = {k: p for k, p in inspect.signature(found).parameters.items() if k != "self"}
    for place, (name, was) in enumerate(old.items()):
        assert new[name].kind == was.kind
        assert was.kind != POSITIONAL or list(new)[place] == name
        if name == "relabel":  # left out, it acts as False does, but may bring a warning
            assert (was.default, new[name].default) == (False, None)
        else:
            assert was.default in (was.empty, ..., new[name].default)
    assert [name for name, p in new.items() if name not in old and p.default is p.empty] == []


@pytest.mark.parametrize("promise", [line for line in PROMISES if line.startswith("funcbfs ")])
def test_flags(promise, capsys):
    _, command, *flags = promise.split()
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(flags) <= set(capsys.readouterr().out.replace(",", " ").split())


@pytest.mark.parametrize(
    ("make", "members"),
    [
        (lambda: fb.bfs(EXAMPLE_A, 0), "algorithm cost setup_cost trace"),
        (lambda: fb.bfs(EXAMPLE_A, 0).trace, "to_records"),
        (
            lambda: fb.bfs(EXAMPLE_A, 0).trace[0],
            "direction frontier edges_examined discovered cost phases io",
        ),
        (lambda: fb.external_bfs(EXAMPLE_A, 0).io, "reads writes steps peak_memory"),
        (lambda: fb.compare(EXAMPLE_A, 0), "results bounds agree skipped report to_records"),
        (lambda: next(fb.einsum_steps(EXAMPLE_A, 0)).value, "depth done parents names"),
    ],
)
def test_members_of_what_is_returned(make, members):
    assert set(members.split()) <= set(dir(make()))


def test_the_algorithms_by_name():
    names = ["sequential", "blelloch", "top_down", "bottom_up", "hybrid", "external", "einsum"]
    assert [fb.ALGORITHMS[name] for name in names] == [named(f"{name}_bfs") for name in names]
