"""Plain-Python references, and the graphs that several test modules use."""

import contextlib
import itertools
import linecache
import subprocess
import sys
import textwrap

import funcbfs as fb

EXAMPLE_A = fb.Graph.from_edges(
    [
        (0, 1),
        (0, 3),
        (0, 9),
        (1, 2),
        (1, 4),
        (2, 3),
        (3, 4),
        (4, 5),
        (5, 6),
        (5, 8),
        (6, 7),
        (7, 8),
        (8, 9),
    ]
)
EXAMPLE_B = fb.Graph.from_adjacency([[1, 4], [0, 2, 3, 4], [1, 4, 5], [1], [0, 1, 2, 5], [2, 4]])


def levels_of(graph, source):
    rows, levels, seen = graph.adjacency.tolist(), [[source]], {source}
    while frontier := sorted({v for u in levels[-1] for v in rows[u]} - seen):
        levels.append(frontier)
        seen.update(frontier)
    return levels


def in_rows(graph):
    rows = [[] for _ in range(graph.num_vertices)]
    for tail, row in enumerate(graph.adjacency.tolist()):
        for head in row:
            rows[head].append(tail)
    return rows


def smallest_parents(graph, source):
    parents, sources = [-1] * graph.num_vertices, in_rows(graph)
    parents[source] = source
    for above, level in itertools.pairwise(levels_of(graph, source)):
        for vertex in level:
            parents[vertex] = min(set(above).intersection(sources[vertex]))
    return parents


def arcs(graph):
    return {(u, v) for u in graph.labels.tolist() for v in graph.neighbors(u)}


@contextlib.contextmanager
def interrupted_at(step):
    """Raise KeyboardInterrupt at the `step`-th line that funcbfs runs. Yields [whether it did]."""
    lines, fired = itertools.count(), [False]

    def trace(frame, event, _):
        if "funcbfs" not in frame.f_globals.get("__name__", ""):
            return None
        # A `with` line runs again just before its block's exit, where Python lets no signal in.
        source = linecache.getline(frame.f_code.co_filename, frame.f_lineno or 0).lstrip()
        if event == "line" and not source.startswith("with ") and next(lines) == step:
            fired[0] = True
            raise KeyboardInterrupt
        return trace

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        yield fired
    except KeyboardInterrupt:
        pass
    finally:
        sys.settrace(before)


def python(program, *args, **options):
    """Run a program in a new interpreter."""
    command = [sys.executable, "-c", textwrap.dedent(program), *map(str, args)]
    return subprocess.run(command, capture_output=True, text=True, timeout=240, **options)
