"""What each command does. A command's docstring is its help, and it returns what to print."""

import functools
import json
import sys
import time
from argparse import Namespace
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from funcbfs import generators, parallel, progress
from funcbfs.algorithms.registry import bfs
from funcbfs.checks import whole_number
from funcbfs.cli import inputs, outputs
from funcbfs.cli.inputs import Input
from funcbfs.cli.route import Route, route_of
from funcbfs.errors import InvalidValueError
from funcbfs.formats import convert as conversion
from funcbfs.questions.local import shortest_path
from funcbfs.reports import comparison
from funcbfs.reports.comparison import Comparison
from funcbfs.reports.forecast import forecast
from funcbfs.reports.run import json_label
from funcbfs.reports.summary import summarise
from funcbfs.reports.table import Report, Table, plural, printable
from funcbfs.run.result import BFSResult
from funcbfs.storage import open_graph

Command = Callable[[Namespace], str]

_LONG_SECONDS, _SUGGESTED_SAMPLE = 60, 200


def _limits(options: Namespace) -> dict[str, Any]:
    return {"max_depth": options.max_depth, "n_jobs": options.jobs}


def _write_files(options: Namespace, runs: BFSResult | Comparison) -> None:
    if options.output:
        result = runs if isinstance(runs, BFSResult) else next(iter(runs.results.values()))
        outputs.write_tree(result, options.output)
    if options.plot:
        outputs.write_plot(runs, options.plot)


def _comparison_data(given: Input, compared: Comparison) -> dict[str, Any]:
    first = next(iter(compared.results.values()))
    return {
        "graph": given.to_dict(),
        "sources": [json_label(label) for label in first.level(0)],
        "level_sizes": first.level_sizes,
        "agree": compared.agree,
        "skipped": compared.skipped,
        "algorithms": compared.to_records(),
    }


def run(options: Namespace) -> str:
    """Search a graph, and show the work and span of each level, or the path to --target."""
    given = {
        name: getattr(options, name) for name in ("memory", "block", "disks", "scratch", "bitmap")
    }
    budget = {name: value for name, value in given.items() if value is not None}
    algorithm = options.algorithm or ("external" if budget else "hybrid")
    if budget and algorithm != "external":
        option = next(iter(budget)).replace("bitmap", "no-bitmap")
        raise InvalidValueError(f"--{option} is for --algorithm external only")
    outputs.check_destinations(options)
    route = route_of(options)
    if options.target is not None:
        return _path(options, route, algorithm, budget)
    result = _search(options, route, algorithm, budget)
    _write_files(options, result)
    if options.json:
        return json.dumps(route.to_dict() | result.to_dict(vertices=False))
    return f"{route}\n{result.report()}"


def _search(options: Namespace, route: Route, algorithm: str, budget: dict[str, Any]) -> BFSResult:
    search = functools.partial(bfs, route.graph, route.sources, **_limits(options))
    with forecast("searching", algorithm, route.graph, search):
        return search(algorithm=algorithm, **budget)


def _path(options: Namespace, route: Route, algorithm: str, budget: dict[str, Any]) -> str:
    graph, roots, target = route.graph, route.sources, route.target
    if (
        budget
        or options.algorithm
        or options.output
        or options.plot
        or options.max_depth is not None
    ):
        result = _search(options, route, algorithm, budget)
        _write_files(options, result)
        path, cost = result.path_to(target), result.cost
    else:
        parallel.checked(options.jobs)
        found = shortest_path(graph, roots, target)
        path, cost = found.value, found.cost
    if options.json:
        ends = {"sources": list(map(json_label, roots)), "target": json_label(target)}
        steps = {"path": path and list(map(json_label, path)), "distance": path and len(path) - 1}
        return json.dumps({**route.to_dict(), **ends, **steps, "cost": asdict(cost)})
    if path is None:
        within = "" if options.max_depth is None else f" within {plural(options.max_depth, 'edge')}"
        answer = f"there is no path from {' or '.join(map(repr, roots))} to {target!r}{within}"
    else:
        answer = f"path of {plural(len(path) - 1, 'edge')}: {' -> '.join(map(str, path))}"
    return f"{route}\n{printable(answer)}\nwork {cost.work:,}, span {cost.span:,}"


def stats(options: Namespace) -> str:
    """Show a graph's components, diameter, mean distance and most central vertices."""
    sample = (
        options.sample if options.sample is None else whole_number(options.sample, "--sample", 1)
    )
    seed = whole_number(options.seed, "--seed")
    outputs.check_destinations(options)
    loaded = inputs.load(options)

    def suggest(seconds: float) -> None:
        smaller = f"--sample {_SUGGESTED_SAMPLE}" if sample is None else "a smaller --sample"
        advice = f"about {progress.duration(seconds)} to go; {smaller} gives estimates sooner"
        print(f"funcbfs: note: {advice}", file=sys.stderr, flush=True)

    with progress.when_longer(_LONG_SECONDS, suggest):
        summary = summarise(loaded.graph, sample, seed, options.jobs, options.betweenness)
    if options.output:
        outputs.write_summary(summary, options.output)
    if options.json:
        return json.dumps({"graph": loaded.to_dict(), **summary.to_dict()})
    return f"{loaded}\n{summary.report()}"


def compare(options: Namespace) -> str:
    """Set the algorithms side by side on a graph."""
    outputs.check_destinations(options)
    loaded = inputs.load(options)
    roots = inputs.sources(loaded.graph, options.source)
    compared = comparison.compare(
        loaded.graph, roots, algorithms=options.algorithm, **_limits(options)
    )
    _write_files(options, compared)
    return (
        json.dumps(_comparison_data(loaded, compared)) if options.json else f"{loaded}\n{compared}"
    )


def demo(options: Namespace) -> str:
    """Run every algorithm on a generated graph, and show work, span and time."""
    outputs.check_destinations(options)
    graph = generators.kronecker(options.scale, seed=options.seed)
    made = Input(graph, f"Kronecker scale {options.scale}", "generated", "")
    roots = inputs.sources(graph, options.source)
    compared = comparison.compare(graph, roots, **_limits(options))
    _write_files(options, compared)
    data = _comparison_data(made, compared)
    for record in data["algorithms"]:  # a second run each, now that the kernels are compiled
        started = time.perf_counter()
        bfs(graph, roots, record["algorithm"], **_limits(options))
        record["milliseconds"] = 1000 * (time.perf_counter() - started)
    if options.json:
        return json.dumps(data)
    names = (
        "algorithm",
        "work",
        "span",
        "parallelism",
        "edges_examined",
        "milliseconds",
        "verdict",
    )
    rows = [[record[name] for name in names] for record in data["algorithms"]]
    table = Table("", [name.replace("_", " ") for name in names], rows)
    return f"{made}\n{compared.results['hybrid'].report()}\n\n{Report(table)}"


def convert(options: Namespace) -> str:
    """Store a text file as a graph that opens at once, using no more than --memory."""
    found, direction = conversion.convert(
        options.file,
        options.target,
        inputs.reading_options(options),
        options.encoding,
        options.memory,
        options.scratch,
    )
    stored = Input(
        open_graph(options.target), str(options.target), f"from {found}", direction.reason
    )
    return (
        json.dumps({"graph": stored._replace(format=found).to_dict()})
        if options.json
        else str(stored)
    )
