import os
import signal

import pytest
from hypothesis import settings

import funcbfs.testing  # noqa: F401  # registers the profiles
from funcbfs.testing.conftest import compiled_kernels  # noqa: F401

os.environ["MPLBACKEND"] = "Agg"
# A job that a shell starts in the background ignores Ctrl-C, which several tests send.
signal.signal(signal.SIGINT, signal.default_int_handler)
settings.load_profile("funcbfs-quick")


@pytest.fixture
def write(tmp_path):
    """Put text or bytes in a file, and return its path."""

    def put(content, name="graph.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return put
