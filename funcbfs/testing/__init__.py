"""Check a breadth-first search against the built-in ones, on graphs made to break it.

`pytest --pyargs funcbfs.testing` runs the library's own equivalence suite. See docs/testing.md.
"""

import importlib.util

from funcbfs.errors import MissingExtraError

if importlib.util.find_spec("hypothesis") is None:
    raise MissingExtraError(
        "funcbfs.testing needs Hypothesis: install funcbfs with its [test] extra"
    )

from funcbfs.testing import profiles  # noqa: F401  # registers them
from funcbfs.testing.equivalence import assert_efficient, assert_equivalent
from funcbfs.testing.strategies import graphs, graphs_with_source, shuffled_graphs_with_source

__all__ = [
    "assert_efficient",
    "assert_equivalent",
    "graphs",
    "graphs_with_source",
    "shuffled_graphs_with_source",
]
