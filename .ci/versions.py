"""Prints the `oldest` requirements that pyproject.toml allows, or the `newest` Python's path."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

_PROBE = (
    "import ensurepip, sys, venv; print(sys.version_info[1] * (sys.version_info[3] == 'final'))"
)


def oldest() -> str:
    project = tomllib.loads(Path("pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    wanted = [*project["dependencies"], *extras["test"], *extras["networkx"]]
    return " ".join(requirement.replace(">=", "==") for requirement in wanted)


def _minor(python: Path) -> int:
    """0 if it does not run, as a version manager's shim may not."""
    done = subprocess.run([python, "-c", _PROBE], capture_output=True, text=True)
    return 0 if done.returncode else int(done.stdout)


def newest() -> str:
    managed = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv")).glob("versions/*/bin")
    found = [
        python
        for folder in [*map(Path, os.get_exec_path()), *managed]
        for python in folder.glob("python3.*")
        if re.fullmatch(r"python3\.\d\d", python.name)
    ]
    return str(max([Path(sys.executable), *found], key=_minor))


print({"oldest": oldest, "newest": newest}[sys.argv[1]]())
