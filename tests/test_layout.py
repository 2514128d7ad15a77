import ast
from pathlib import Path

import funcbfs as fb

ROOMS = [
    ["errors", "checks", "files", "lazy", "progress"],
    ["kernels"],
    ["array", "cost", "parallel"],
    ["seq"],
    ["tables"],
    ["graph", "generators"],
    ["formats", "storage"],
    ["run"],
    ["engine"],
    ["algorithms"],
    ["questions"],
]
FLOORS = {room: floor for floor, rooms in enumerate(ROOMS) for room in rooms}


def test_imports_point_down():
    package, upward = Path(fb.__file__).parent, []
    for path in package.rglob("*.py"):
        own = FLOORS.get(path.relative_to(package).parts[0].removesuffix(".py"), len(ROOMS))
        for node in ast.parse(path.read_text()).body:
            if isinstance(node, ast.ImportFrom) and node.module.startswith("funcbfs"):
                rooms = node.module.split(".")[1:2] or [alias.name for alias in node.names]
                upward += [
                    (path.name, room) for room in rooms if FLOORS.get(room, len(ROOMS)) > own
                ]
    assert upward == []
