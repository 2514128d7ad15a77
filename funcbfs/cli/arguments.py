"""The command line's grammar."""

import argparse
from pathlib import Path
from typing import NoReturn

import funcbfs
from funcbfs.algorithms.registry import ALGORITHMS
from funcbfs.cli import commands, precompile
from funcbfs.formats.read import READERS


class UsageError(Exception):
    pass


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")


def _number_or_text(text: str) -> int | str:
    return int(text) if text.isascii() and text.isdigit() else text


def _columns(text: str) -> list[int | str]:
    return [_number_or_text(column.strip()) for column in text.split(",")]


def _reading(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("reading a graph file")
    group.add_argument(
        "--format",
        choices=READERS,
        metavar="NAME",
        help=f"{', '.join(READERS)} (default: from the file)",
    )
    direction = group.add_mutually_exclusive_group()
    direction.add_argument(
        "--directed",
        action="store_const",
        const=True,
        help="default: as the file says, else undirected",
    )
    direction.add_argument("--undirected", action="store_const", const=False, dest="directed")
    group.add_argument(
        "--columns",
        type=_columns,
        metavar="A,B",
        help="an edge's two ends, by position from 0 or by header name: 2,4",
    )
    group.add_argument(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="whether a table has one (default: from the file)",
    )
    group.add_argument(
        "--allow-blank",
        action="store_true",
        help="a row with one blank end names a vertex and no edge",
    )
    group.add_argument("--encoding", help="such as cp1251 (default: from the file)")


def _searching(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--source",
        action="append",
        metavar="LABEL",
        help="a vertex as the file writes it; repeat for several (default: the first with an edge)",
    )
    command.add_argument("--max-depth", type=int, metavar="K", help="stop at this depth")
    command.add_argument(
        "--output",
        type=Path,
        metavar="FILE.csv",
        help="write each vertex's depth and parent, or - to print them",
    )
    command.add_argument(
        "--plot", type=Path, metavar="FILE", help="draw the work per level, as .png, .svg or .pdf"
    )
    _jobs(command)


def _jobs(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--jobs", type=int, default=-1, metavar="N", help="threads (default: -1, every core)"
    )


def _budget(command: argparse.ArgumentParser, title: str) -> argparse._ArgumentGroup:
    group = command.add_argument_group(title)
    group.add_argument(
        "--memory",
        type=_number_or_text,
        metavar="SIZE",
        help="such as 256MB, the default; a bare number counts 8-byte items",
    )
    group.add_argument(
        "--scratch",
        action="append",
        metavar="FOLDER",
        help="for temporary files; repeat to stripe over several",
    )
    return group


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="funcbfs",
        description="Breadth-first search, with its work and span.",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"funcbfs {funcbfs.__version__}")
    subparsers = top.add_subparsers(required=True, metavar="COMMAND")

    def add(function: commands.Command) -> argparse.ArgumentParser:
        summary = function.__doc__
        command = subparsers.add_parser(
            function.__name__, help=summary, description=summary, allow_abbrev=False
        )
        command.set_defaults(command=function)
        command.add_argument("--json", action="store_true", help="print JSON and not tables")
        return command

    demo = add(commands.demo)
    demo.add_argument(
        "--scale", type=int, default=16, help="the graph has 2**SCALE vertices (default: 16)"
    )
    demo.add_argument("--seed", type=int, default=0, help="of the graph (default: 0)")
    _searching(demo)

    run, compare = add(commands.run), add(commands.compare)
    run.add_argument(
        "--algorithm",
        choices=ALGORITHMS,
        metavar="NAME",
        help=f"{', '.join(ALGORITHMS)} (default: hybrid, or external with --memory)",
    )
    compare.add_argument(
        "--algorithm",
        choices=ALGORITHMS,
        action="append",
        metavar="NAME",
        help="repeat for each (default: all)",
    )
    run.add_argument("--target", metavar="LABEL", help="show a shortest path to this vertex")
    run.add_argument(
        "--avoid",
        action="append",
        default=[],
        metavar="LABEL",
        help="search as if this vertex had no edges; repeat for several",
    )
    stats = add(commands.stats)
    stats.add_argument(
        "--betweenness", action="store_true", help="measure betweenness too, and rank by it"
    )
    stats.add_argument(
        "--sample", type=int, metavar="K", help="estimate from K random vertices, and not from all"
    )
    stats.add_argument("--seed", type=int, default=0, help="of the sample (default: 0)")
    stats.add_argument(
        "--output",
        type=Path,
        metavar="FILE.csv",
        help="write each vertex's component and figures, or - to print them",
    )
    stats.set_defaults(plot=None)
    for command in (run, compare, stats):
        command.add_argument(
            "file", metavar="FILE", help="a graph file, a stored graph, or - for standard input"
        )
        (_jobs if command is stats else _searching)(command)
        _reading(command)
    external = _budget(run, "the external search")
    external.add_argument("--block", type=_number_or_text, metavar="SIZE", help="default: 4KiB")
    external.add_argument(
        "--disks", type=int, metavar="D", help="default: one for each scratch folder"
    )

    external.add_argument(
        "--no-bitmap",
        action="store_const",
        const=False,
        dest="bitmap",
        help="sort every edge, as the published algorithm does",
    )

    convert = add(commands.convert)
    convert.add_argument("file", metavar="EDGES", help="a graph file, or - for standard input")
    convert.add_argument("target", type=Path, metavar="OUT", help="the stored graph to write")
    _reading(convert)
    _budget(convert, "the external sort")

    add(precompile.compile)
    return top
