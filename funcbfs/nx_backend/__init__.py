"""A backend for NetworkX. Every `import networkx` loads this file, so it imports nothing."""

SEARCHED = (
    "all_pairs_shortest_path_length",
    "average_shortest_path_length",
    "betweenness_centrality",
    "center",
    "closeness_centrality",
    "diameter",
    "eccentricity",
    "edge_betweenness_centrality",
    "global_efficiency",
    "harmonic_centrality",
    "periphery",
    "radius",
    "shortest_path_length",
)
# One pass over the graph, which NetworkX ends before we could have converted it.
HANDED_BACK = (
    "ancestors",
    "connected_components",
    "descendants",
    "descendants_at_distance",
    "has_path",
    "is_connected",
    "is_weakly_connected",
    "node_connected_component",
    "number_connected_components",
    "number_weakly_connected_components",
    "single_source_shortest_path_length",
    "single_target_shortest_path_length",
    "weakly_connected_components",
)
FUNCTIONS = SEARCHED + HANDED_BACK


def info() -> dict[str, object]:
    """What NetworkX adds to its own docstrings."""
    return {
        "backend_name": "funcbfs",
        "project": "funcbfs",
        "package": "funcbfs",
        "short_summary": "Compiled breadth-first searches, for unweighted graphs.",
        "functions": {name: {} for name in SEARCHED}
        | {name: {"additional_docs": "Left to NetworkX's own code."} for name in HANDED_BACK},
    }
