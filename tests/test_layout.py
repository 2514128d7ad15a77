"""The import rules of docs/architecture.md."""

import ast
from collections import Counter
from pathlib import Path

import pytest

import funcbfs as fb

PACKAGE = Path(fb.__file__).parent
ROOMS = [
    ["errors", "checks", "files", "lazy", "progress"],
    ["jit"],
    ["array", "cost", "parallel"],
    ["seq"],
    ["tables"],
    ["graph", "generators"],
    ["formats", "storage"],
    ["run"],
    ["algorithms"],
    ["questions.components", "questions.local"],
    ["questions.distances"],
    ["questions.betweenness"],
    ["questions.eccentricity"],
    ["questions.repair"],
    ["questions"],
    ["cli", "nx_backend", "plot", "reports", "testing", "validation", "public", "__main__"],
]
FLOORS = {room: floor for floor, rooms in enumerate(ROOMS) for room in rooms}


def parts_of(path):
    return path.relative_to(PACKAGE).with_suffix("").parts


def floor_of(parts):
    """Anything that is no room is a public name, which only the top floor may use."""
    return FLOORS.get(".".join(parts[:2]), FLOORS.get(parts[0], len(ROOMS) - 1))


def imports_of(path):
    """Those that run when the module loads, each as the parts of its name after `funcbfs`."""
    for node in ast.parse(path.read_text()).body:
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                package, *parts = (prefix + alias.name).split(".")
                if package == "funcbfs":
                    yield parts or ["public"]


MODULES = sorted(path for path in PACKAGE.rglob("*.py") if path != PACKAGE / "__init__.py")


def test_every_module_is_in_a_room():
    assert [path for path in MODULES if parts_of(path)[0] not in FLOORS] == []


def test_imports_point_down():
    upward = [
        (parts_of(path), imported)
        for path in MODULES
        for imported in imports_of(path)
        if floor_of(imported) > floor_of(parts_of(path))
    ]
    assert upward == []


def test_the_tests_mirror_the_package():
    tests = Path(__file__).parent
    folders = {path.parent.relative_to(tests) for path in tests.rglob("test_*.py")}
    assert [folder for folder in folders if not (PACKAGE / folder).is_dir()] == []


QUESTIONS = [path.parent for path in PACKAGE.glob("questions/*/__init__.py")]


@pytest.mark.parametrize("folder", QUESTIONS, ids=lambda folder: folder.name)
def test_each_question_has_the_same_parts_and_an_untuned_definition(folder):
    assert {"definition", "fast", "kernels"} <= {path.stem for path in folder.iterdir()}
    tuning = {"fast", "kernels", "schedule", "jit"}
    assert [name for name in imports_of(folder / "definition.py") if tuning & set(name)] == []


def test_no_two_classes_share_a_name():
    trees = (ast.parse(path.read_text()) for path in MODULES)
    names = [n.name.lstrip("_") for t in trees for n in t.body if isinstance(n, ast.ClassDef)]
    assert [name for name, count in Counter(names).items() if count > 1] == []
