"""The one room that talks to joblib: who the workers are, and maps over them."""

from funcbfs.parallel.cluster import Cluster, cluster_of
from funcbfs.parallel.forks import forked
from funcbfs.parallel.maps import cuts, dumps, map_items, over_ranges
from funcbfs.parallel.processes import expect_growth
from funcbfs.parallel.team import (
    ALONE,
    GRAIN,
    Workers,
    checked,
    configured,
    grain,
    shares_of,
    usable_cores,
    workers,
)
from funcbfs.parallel.threads import (
    as_finished,
    lazily_on_threads,
    lazily_where_quicker,
    meanwhile,
    on_threads,
)

__all__ = [
    "ALONE",
    "GRAIN",
    "Cluster",
    "Workers",
    "as_finished",
    "checked",
    "cluster_of",
    "configured",
    "cuts",
    "dumps",
    "expect_growth",
    "forked",
    "grain",
    "lazily_on_threads",
    "lazily_where_quicker",
    "map_items",
    "meanwhile",
    "on_threads",
    "over_ranges",
    "shares_of",
    "usable_cores",
    "workers",
]
