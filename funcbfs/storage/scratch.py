"""Scratch folders, and the arrays of a result that is too large for the memory budget."""

import functools
import os
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np

from funcbfs.checks import Array, whole_number
from funcbfs.errors import InvalidValueError, MissingFileError
from funcbfs.files import as_path, os_errors
from funcbfs.storage.device import Device, File
from funcbfs.storage.media import Striped

_ZEROS = 1 << 16


def scratch_folders(scratch: Any, disks: int | None, required: bool) -> tuple[list[Path], int]:
    """The folders to stripe over, none meaning a simulated device; and the number of disks."""
    disks = disks if disks is None else whole_number(disks, "disks", 1)
    if scratch is None:
        return [Path(tempfile.gettempdir())] if required else [], disks or 1
    several = isinstance(scratch, Iterable) and not isinstance(scratch, str | bytes | os.PathLike)
    folders = [as_path(folder, "scratch") for folder in (scratch if several else [scratch])]
    if not folders or (len(folders) > 1 and disks not in (None, len(folders))):
        raise InvalidValueError(
            f"scratch names {len(folders)} folders; give one, or one for each of the disks"
        )
    for folder in folders:
        if not os.path.isdir(folder):
            raise MissingFileError(f"scratch must name a folder that exists, and {folder} is none")
    return [folder.absolute() for folder in folders], disks or len(folders)


def _needs_file(device: Device, vertices: int) -> bool:
    # Parents, order and depths take 12 bytes a vertex; they may have 3/4 of the budget.
    return bool(device.folders) and 2 * vertices > device.budget.memory


def to_array(file: File, vertices: int) -> Array:
    """A finished file as an array, which stays on disk if the result is too large."""
    if isinstance(file.medium, Striped) and _needs_file(file.device, vertices):
        return file.medium.mapped(file.dtype, file.length)
    out = np.empty(file.length, file.dtype)
    file.medium.read(0, out)
    return out


def result_allocator(device: Device, vertices: int) -> Callable[[int], Array]:
    """How a result should make its `depths`."""
    if _needs_file(device, vertices):
        return functools.partial(_on_disk, device.folders[0])
    return functools.partial(np.empty, dtype=np.int32)


def _on_disk(folder: Path, length: int) -> Array:
    # The caller may have removed the scratch folder since the search.
    folder = folder if folder.is_dir() else Path(tempfile.gettempdir())
    with os_errors("use scratch space in", folder):
        medium = Striped([folder], 1)
        try:
            # Written out now: a full disk would otherwise kill the process when a page is touched.
            for low in range(0, length, _ZEROS):
                medium.write(low, np.zeros(min(_ZEROS, length - low), np.int32))
            return medium.mapped(np.int32, length)
        finally:
            medium.close()
