"""From a text file to a stored graph, within a memory budget where the ids are integers."""

from collections.abc import Iterator
from pathlib import Path

from funcbfs.checks import Array
from funcbfs.errors import MissingFileError
from funcbfs.files import PathLike
from funcbfs.formats.edges import Chunk, Names, Options
from funcbfs.formats.read import Direction, assemble, scan
from funcbfs.formats.text.lines import BLOCK_CHARACTERS, Text
from funcbfs.graph.topology import require_room
from funcbfs.storage.budget import ITEM_BYTES, Budget, budget_of
from funcbfs.storage.build import build_store
from funcbfs.storage.device import Device
from funcbfs.storage.scratch import scratch_folders

_BYTES_PER_CHARACTER = 128  # parsing takes up to a quarter of this, as Python strings
_MOST_VERTICES_A_BYTE = 100


class _NamesError(Exception):
    pass


def _integers(chunks: Iterator[Chunk]) -> Iterator[Array]:
    for chunk in chunks:
        if isinstance(chunk, Names):
            raise _NamesError
        yield chunk


def convert(
    source: PathLike,
    target: Path,
    options: Options,
    encoding: str | None = None,
    memory: int | str | None = None,
    scratch: PathLike | list[str] | None = None,
) -> tuple[str, Direction]:
    """Store the graph that `read_graph` would give. Returns its format and direction."""
    sizes = budget_of(memory, None, 1)
    block = max(sizes.block // 2 * 2, 2)  # even, so that no transfer splits an edge
    characters = min(max(sizes.memory * ITEM_BYTES // _BYTES_PER_CHARACTER, 4096), BLOCK_CHARACTERS)
    if not target.parent.is_dir():
        raise MissingFileError(f"cannot write {target}: there is no folder {target.parent}")
    # Beside the target by default, since the system's temporary folder is often in memory.
    folders, disks = scratch_folders(scratch or target.parent, None, required=True)
    text = Text(source, encoding, characters)
    edges, direction = scan(text, options)
    if len(edges.vertices or ()) > _MOST_VERTICES_A_BYTE * text.size:
        require_room(len(edges.vertices or ()), 0)  # a few bytes must not fill the disk
    if edges.labels is not None:
        text.warn(None, f"{edges.format} is read whole, so it is converted in memory")
        assemble(text, options, edges, direction).save(target)
        return edges.format, direction
    try:
        with Device(Budget(max(sizes.memory, 2 * block), block, disks), folders) as device:
            build_store(_integers(edges.chunks), target, device, direction.directed, edges.vertices)
    except _NamesError:
        text.warn(None, "its vertices are not all 64-bit integers, so it is converted in memory")
        assemble(text, options, *scan(text, options)).save(target)
    return edges.format, direction
