"""What is easily passed to a builder by mistake. Each message names the way out."""

import datetime
import numbers
from collections.abc import Mapping, Set
from typing import Any

import numpy as np

from funcbfs.checks import Array
from funcbfs.errors import InvalidTypeError, InvalidValueError, doubt
from funcbfs.graph.inputs.matrices import is_sparse
from funcbfs.graph.inputs.networkx import is_networkx
from funcbfs.graph.labels import Labels
from funcbfs.graph.topology import Topology

_WAYS_OUT = {
    "igraph.Graph": "pass its get_edgelist() to Graph.from_edges, with directed= and num_vertices=",
    "networkit.Graph": "pass its iterEdges() to Graph.from_edges, with directed= and num_vertices=",
    "polars.LazyFrame": "call its collect() first",
    "funcbfs.Graph": "it can be searched as it is",
}


def kind_of(given: object) -> str:
    """Its class, with the library's name, since many libraries have a Graph."""
    return _name_of(type(given))


def _name_of(kind: type) -> str:
    return f"{kind.__module__.partition('.')[0]}.{kind.__name__}".removeprefix("builtins.")


def refuse_other_graphs(given: object) -> None:
    if is_networkx(given) or is_sparse(given):
        builder = "from_scipy" if is_sparse(given) else "from_networkx"
        raise InvalidTypeError(f"a {type(given).__name__} is a whole graph; use Graph.{builder}")
    for kind in map(_name_of, type(given).__mro__):
        if kind in _WAYS_OUT:
            raise InvalidTypeError(f"this builder does not take {kind}; {_WAYS_OUT[kind]}")


def check_for_dict(pairs: object) -> None:
    if isinstance(pairs, Mapping) and not isinstance(pairs, Set) and pairs:  # as edge views are
        advice = "for lists of neighbours use Graph.from_adjacency; else pass its keys() or items()"
        if isinstance(next(iter(pairs)), str | numbers.Number):
            raise InvalidValueError(f"this dict's keys are not pairs; {advice}")
        doubt(f"a dict's keys are read as the edges, and its values are ignored; {advice}")


def check_indices_are_used(topology: Topology, ids: Array) -> None:
    """Ids that leave many indices unused, or just the first, are more likely labels."""
    out, into = topology.out_rows.offsets, topology.in_rows.offsets
    used, vertices = (out[1:] > out[:-1]) | (into[1:] > into[:-1]), topology.num_vertices
    if not vertices or (used[0] and 2 * np.count_nonzero(used) > vertices):
        return
    used[ids] = True  # those of loops too
    unused, from_one = vertices - np.count_nonzero(used), used.argmax() == 1
    if from_one or 2 * unused >= vertices:
        doubt(
            f"the ids are read as indices from 0, so {unused:,} of the {vertices:,} vertices "
            f"{'is' if unused == 1 else 'are'} in no edge; pass relabel=True to use ids as labels, "
            f"or num_vertices={vertices} to confirm"
        )


def check_numbers_beside_text(labels: Labels, old: Labels | None = None) -> None:
    """Twins that are both among the `old` labels have been warned of already."""
    if isinstance(labels.names, range) or labels.names.dtype.kind != "O":
        return
    names = labels.names.tolist()
    if str in (kinds := set(map(type, names))) and kinds & {int, float}:
        texts = {name for name in names if type(name) is str}
        for number in (name for name in names if type(name) in (int, float)):
            found = texts & {str(number), str(number).removesuffix(".0")}
            if found and not (old and None not in map(old.find, [number, *found])):
                twins = f"{number!r} and {min(found)!r}"
                doubt(f"{twins} are two vertices; if they are one, convert the ends to one type")
                return


def refuse_merged_instants(ends: Array) -> None:
    """Python takes the two passes through an hour for equal, when the clocks are put back."""
    seen: dict[Any, Any] = {}
    if any(issubclass(kind, datetime.datetime) for kind in set(map(type, ends))):
        for end in ends:
            if isinstance(end, datetime.datetime):
                twin = seen.setdefault(end, end)
                if twin.tzinfo is end.tzinfo and twin.utcoffset() != end.utcoffset():
                    raise InvalidValueError(
                        f"{twin} and {end} are two instants that Python takes for one, since the "
                        "clocks were put back; convert the times to UTC"
                    )


def check_for_matrix(cells: list[Any], size: int, zeros: bool) -> None:
    """No vertex has as many neighbours as there are vertices, so these may be a matrix's rows."""
    advice = (
        "the rows could be an adjacency matrix, but are lists of neighbours; for a matrix use "
        "Graph.from_matrix"
    )
    if all(isinstance(cell, numbers.Real | np.bool_) for cell in cells):
        if size > 2 and set(cells) <= {0, 1}:
            raise InvalidValueError(advice)
        zeros = zeros or any(
            len(set(cells[low : low + size])) < size for low in range(0, len(cells), size)
        )
    if zeros:
        doubt(advice)
