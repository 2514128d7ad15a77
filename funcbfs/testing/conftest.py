from collections.abc import Iterator

import pytest

from funcbfs.jit import stand_ins


@pytest.fixture(autouse=True, scope="session")
def compiled_kernels() -> Iterator[None]:
    """Tests are on small graphs, but must try the code that large ones get."""
    with stand_ins.forbidden():
        yield
