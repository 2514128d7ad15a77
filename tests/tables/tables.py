"""Seeded graphs, written as the tables that people bring. Imports nothing of funcbfs."""

import random
from typing import NamedTuple

SHAPES = {
    "random": lambda r, m, n: [(r.randrange(n), r.randrange(n)) for _ in range(m)],
    "sorted": lambda r, m, n: sorted(SHAPES["random"](r, m, n)),
    "path": lambda r, m, n: [(k, k + 1) for k in range(m)],
    "descent": lambda r, m, n: [(k + 1, k) for k in reversed(range(m))],
    "cycle": lambda r, m, n: [(k, (k + 1) % m) for k in range(m)],
    "children": lambda r, m, n: [(r.randint(0, k), k + 1) for k in range(m)],
    "parents": lambda r, m, n: [(k + 1, r.randint(0, k)) for k in range(m)],
    "in-star": lambda r, m, n: [(k + 1, 0) for k in range(m)],
    "out-star": lambda r, m, n: [(0, k + 1) for k in range(m)],
    "matching": lambda r, m, n: [(2 * k, 2 * k + 1) for k in range(m)],
    "two sides": lambda r, m, n: [(r.randrange(n), n + r.randrange(n)) for _ in range(m)],
}
SYLLABLES = ["ka", "lo", "mi", "ren", "su", "tor", "va", "ny", "del", "po"]
SPELLINGS = [
    str,
    str,
    lambda k: str(k + 1),
    lambda k: str(100_000 + 37 * k),
    lambda k: f"n{k}",
    lambda k: f"disk{k}:",
    lambda k: "".join(SYLLABLES[int(digit)] for digit in f"{k:02}").title(),
]
CELLS = {
    "row": lambda r, k: k,
    "edge": lambda r, k: f"e{k}",
    "epoch": lambda r, k: 1_500_000_000 + 20 * (k // 2),
    "date": lambda r, k: f"2020-{r.randint(1, 12):02}-{r.randint(1, 28):02}",
    "small": lambda r, k: r.randint(1, 6),
    "flag": lambda r, k: r.randint(0, 1),
    "age": lambda r, k: r.randint(18, 80),
    "large": lambda r, k: r.randint(1, 5000),
    "real": lambda r, k: r.randint(1, 999) / 1000,
    "role": lambda r, k: r.choice(["staff", "guest", "nurse"]),
}
# Each further column is the name in its header, and the kind of its cells.
BEFORE = [
    *[""] * 8,
    *("id:row", ":row", "link:edge", "t:epoch", "date:date", "weight:real", "kind:role"),
    "year:age round:small",
]
AFTER = [
    *("", "", "", "weight:small", "weight:real", "cost:large", "rating:small time:epoch"),
    *("score1:small score2:small", "age_a:age age_b:age", "role1:role role2:role"),
    *("goals_a:small goals_b:small", "start:date end:date", "start_time:epoch end_time:epoch"),
    *("open:flag paid:flag", "a:flag b:flag c:flag", "source_kind:role target_kind:role"),
]
ENDS = [
    *[None] * 6,
    *("source target", "From To", "src_id dst_id", "node1 node2", "u v", "start end"),
    *("origin_port dest_port", "team_a team_b", "home away", "spoke hub"),
]


class Table(NamedTuple):
    text: str
    arcs: set[tuple[str, str]]
    columns: tuple[int, int]
    header: bool


def table(seed):
    r = random.Random(seed)
    m, n = r.choice([2, 3, 4, 5, 6, 9, 20, 60, 230]), r.choice([6, 10, 30, 100, 5000])
    spell, shape = r.choice(SPELLINGS), r.choice(list(SHAPES.values()))
    arcs = [(spell(tail), spell(head)) for tail, head in shape(r, m, n)]
    before, after = (
        [word.split(":") for word in r.choice(side).split()] for side in (BEFORE, AFTER)
    )
    ends, gap = r.choice(ENDS), r.choice([",", ",", "\t", ";", " "])
    rows = [
        [
            *(CELLS[kind](r, k) for _, kind in before),
            *arc,
            *(CELLS[kind](r, k) for _, kind in after),
        ]
        for k, arc in enumerate(arcs)
    ]
    if ends:
        rows.insert(0, [*(name for name, _ in before), *ends.split(), *(name for name, _ in after)])
        gap = gap if all(rows[0]) else ","
    top = r.choice(["", "", "", "", "# made by hand\n", "Links of the month of May, as counted\n"])
    text = top * (gap != "," or "#" in top) + "".join(
        gap.join(map(str, row)) + "\n" for row in rows
    )
    arcs = {(tail, head) for tail, head in arcs if tail != head}
    return Table(text, arcs, (len(before), len(before) + 1), bool(ends))


def arcs_of(graph):
    return {
        (str(tail), str(head)) for tail in graph.labels.tolist() for head in graph.neighbors(tail)
    }
