"""A whole graph in a few figures: its components, its distances and its most central vertices."""

from typing import Any, NamedTuple

import numpy as np

from funcbfs import progress
from funcbfs.checks import Array
from funcbfs.graph import Graph, labels_of
from funcbfs.questions.betweenness import betweenness
from funcbfs.questions.components import components
from funcbfs.questions.distances import DistanceStats, distance_stats, distances
from funcbfs.questions.eccentricity import diameter_within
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
    diameter: tuple[int, int]  # the least and the most that it can be
    mean_distance: float | None
    sample: int | None
    betweenness: Array | None  # of every vertex; with a sample, scaled up from that

    @property
    def closeness(self) -> Array:
        return closeness(self.stats.reached, self.stats.total, self.graph.num_vertices)

    def to_dict(self) -> dict[str, Any]:
        sizes, (least, most) = np.bincount(self.components), self.diameter
        columns, guessed = {"closeness": self.closeness}, ["mean_distance", "most_central"]
        if self.betweenness is not None:
            columns = {"betweenness": self.betweenness[self.measured], **columns}
            guessed.append("betweenness")
        best = _highest(next(iter(columns.values())), _SHOWN)
        names = labels_of(self.graph).of(self.measured[best])
        return {
            "components": int(np.count_nonzero(sizes)),
            "largest_component": int(sizes.max(initial=0)),
            "diameter": least,
            "diameter_range": [least, most],
            "mean_distance": self.mean_distance,
            "most_central": [
                {"vertex": json_label(name)}
                | {key: column.item(at) for key, column in (columns | self.stats._asdict()).items()}
                for name, at in zip(names, best.tolist(), strict=True)
            ],
            "sample": self.sample,
            "estimates": ["diameter"] * (least < most) + guessed if self.sample else [],
        }

    def report(self) -> Report:
        data, weak = self.to_dict(), "weak " if self.graph.directed else ""
        largest = plural(data["largest_component"], "vertex", "vertices")
        least, most = self.diameter
        diameter = f"{least:,}" if least == most else f"between {least:,} and {most:,}"
        mean = "none" if self.mean_distance is None else f"{self.mean_distance:,.3f}"
        formats, unsure = {"closeness": ".4f"}, "the choice is"
        title = "Most central, by closeness" + (" along outgoing arcs" if weak else "")
        if self.betweenness is not None:
            formats, unsure = {"betweenness": ",.1f", **formats}, "which is"
            title = "Most central, by betweenness"
        if self.sample:
            guess = f"an estimate from {plural(self.sample, 'sampled vertex', 'sampled vertices')}"
            mean, title = f"about {mean} ({guess})", f"{title} ({unsure} {guess})"
        lines = [
            f"{weak}components: {data['components']:,}, the largest with {largest}",
            f"diameter: {diameter}",
            f"mean distance: {mean}",
        ]
        if weak or data["components"] > 1:
            lines.append("Distances are over the pairs that a path joins.")
        others = ["harmonic", "reached", "farthest"]
        rows = [
            [
                str(row["vertex"]),
                *(format(row[key], spec) for key, spec in formats.items()),
                *(row[key] for key in others),
            ]
            for row in data["most_central"]
        ]
        return Report("\n".join(lines), Table(title, ["vertex", *formats, *others], rows))


def _highest(scores: Array, count: int) -> Array:
    return np.argsort(-scores, kind="stable")[:count]


def summarise(
    graph: Graph, sample: int | None, seed: int, n_jobs: int | None, by_betweenness: bool = False
) -> Summary:
    vertices, parts = graph.num_vertices, components(graph, n_jobs=n_jobs).value
    labels, between = labels_of(graph), None
    if sample is None or sample >= vertices:
        if by_betweenness:
            between = betweenness(graph, n_jobs=n_jobs).value
        measured, sample = np.arange(vertices), None
        stats = distance_stats(graph, n_jobs=n_jobs).value
        pairs, total = stats.reached - 1, stats.total
        least = most = int(stats.farthest.max(initial=0))
    else:
        chosen = np.sort(np.random.default_rng(seed).choice(vertices, sample, replace=False))
        if by_betweenness:
            between = betweenness(graph, labels.of(chosen), n_jobs=n_jobs).value * vertices / sample
        pairs, total, farthest = _towards(graph, chosen, n_jobs)
        likely = closeness(pairs + 1, total, sample) if between is None else between
        measured = np.sort(_highest(likely, _CANDIDATES))
        stats = distance_stats(graph, labels.of(measured), n_jobs=n_jobs).value
        least, most = diameter_within(graph, sample, n_jobs).value
        least = max(least, farthest, int(stats.farthest.max()))
    mean = float(total.sum(dtype=float) / pairs.sum()) if pairs.any() else None
    return Summary(graph, parts, measured, stats, (least, most), mean, sample, between)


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
