"""A whole graph in a few figures: its components, its distances and its most central vertices."""

from typing import Any, NamedTuple

import numpy as np

from funcbfs import progress
from funcbfs.checks import Array
from funcbfs.graph import Graph, labels_of
from funcbfs.questions.components import components
from funcbfs.questions.distance_stats import DistanceStats, distance_stats
from funcbfs.questions.distances import distances
from funcbfs.reports.run import json_label
from funcbfs.reports.table import Report, Table, plural

_SHOWN = 10
_CANDIDATES = 100  # that a sample puts forward as central, and that are then measured exactly
_MATRIX_CELLS = 1 << 25


def closeness(reached: Array, total: Array, vertices: int) -> Array:
    """Wasserman and Faust's: 1 over the mean distance, times the share of the graph reached."""
    others = np.maximum(reached - 1, 0)
    scores: Array = others / np.maximum(total, 1) * others / max(vertices - 1, 1)
    return scores


class Summary(NamedTuple):
    """`stats` is exact for the `measured` indices. With a `sample`, those are not all."""

    graph: Graph
    components: Array
    measured: Array
    stats: DistanceStats
    diameter: int
    mean_distance: float | None
    sample: int | None

    @property
    def closeness(self) -> Array:
        return closeness(self.stats.reached, self.stats.total, self.graph.num_vertices)

    def to_dict(self) -> dict[str, Any]:
        sizes, scores = np.bincount(self.components), self.closeness
        best = np.argsort(-scores, kind="stable")[:_SHOWN]
        names = labels_of(self.graph).of(self.measured[best])
        return {
            "components": int(np.count_nonzero(sizes)),
            "largest_component": int(sizes.max(initial=0)),
            "diameter": self.diameter,
            "mean_distance": self.mean_distance,
            "most_central": [
                {"vertex": json_label(name), "closeness": scores.item(at)}
                | {field: column.item(at) for field, column in self.stats._asdict().items()}
                for name, at in zip(names, best.tolist(), strict=True)
            ],
            "sample": self.sample,
            "estimates": ["diameter", "mean_distance", "most_central"] if self.sample else [],
        }

    def report(self) -> Report:
        data, weak = self.to_dict(), "weak " if self.graph.directed else ""
        largest = plural(data["largest_component"], "vertex", "vertices")
        diameter, mean = (
            f"{self.diameter:,}",
            "none" if self.mean_distance is None else f"{self.mean_distance:,.3f}",
        )
        title = "Most central, by closeness" + (" along outgoing arcs" if weak else "")
        if self.sample:
            guess = f"an estimate from {plural(self.sample, 'sampled vertex', 'sampled vertices')}"
            diameter, mean, title = (
                f"at least {diameter} ({guess})",
                f"about {mean} ({guess})",
                f"{title} (the choice is {guess})",
            )
        lines = [
            f"{weak}components: {data['components']:,}, the largest with {largest}",
            f"diameter: {diameter}",
            f"mean distance: {mean}",
            *(
                ["Distances are over the pairs that a path joins."]
                if weak or data["components"] > 1
                else []
            ),
        ]
        rows = [
            [
                str(row["vertex"]),
                f"{row['closeness']:.4f}",
                row["harmonic"],
                row["reached"],
                row["farthest"],
            ]
            for row in data["most_central"]
        ]
        return Report(
            "\n".join(lines),
            Table(title, ["vertex", "closeness", "harmonic", "reached", "farthest"], rows),
        )


def summarise(graph: Graph, sample: int | None, seed: int, n_jobs: int | None) -> Summary:
    vertices, parts = graph.num_vertices, components(graph, n_jobs=n_jobs).value
    if sample is None or sample >= vertices:
        measured, sample, stats = (
            np.arange(vertices),
            None,
            distance_stats(graph, n_jobs=n_jobs).value,
        )
        pairs, total, farthest = stats.reached - 1, stats.total, 0
    else:
        chosen = np.sort(np.random.default_rng(seed).choice(vertices, sample, replace=False))
        pairs, total, farthest = _towards(graph, chosen, n_jobs)
        likely = np.argsort(-closeness(pairs + 1, total, sample), kind="stable")[:_CANDIDATES]
        measured = np.sort(likely)
        stats = distance_stats(graph, labels_of(graph).of(measured), n_jobs=n_jobs).value
    mean = float(total.sum(dtype=float) / pairs.sum()) if pairs.any() else None
    return Summary(
        graph,
        parts,
        measured,
        stats,
        max(farthest, int(stats.farthest.max(initial=0))),
        mean,
        sample,
    )


def _towards(graph: Graph, chosen: Array, n_jobs: int | None) -> tuple[Array, Array, int]:
    """For each vertex, how many of `chosen` it reaches and their total distance; and the most."""
    pairs, total = np.zeros((2, graph.num_vertices), np.int64)
    farthest, step = 0, max(_MATRIX_CELLS // graph.num_vertices, 1)
    for low in range(0, len(chosen), step):
        progress.report("sampling", low, len(chosen))
        with progress.listening(lambda *_: None):
            rows = distances(
                graph.reverse(), labels_of(graph).of(chosen[low : low + step]), n_jobs=n_jobs
            ).value
        pairs += np.count_nonzero(rows > 0, axis=0)
        total += rows.sum(axis=0, where=rows > 0)
        farthest = max(farthest, int(rows.max()))
    return pairs, total, farthest
