"""What persistence adds to the cost of reading or updating a version."""

from typing import Any

from funcbfs.array.buffer import LOST_RACE, Buffer
from funcbfs.array.parray import PArray, place_of
from funcbfs.cost import FREE, Cost, charges, each
from funcbfs.cost.audit import note_copies
from funcbfs.cost.tasks import current_task


def looking_up(array: PArray[Any], count: int) -> Cost:
    """For `count` reads in parallel."""
    buffer, version = place_of(array)
    if buffer.is_latest(version) and current_task() is None:
        return FREE
    return _if_old(array, Cost(*charges.look_ups(count, len(array))))


def undoing(array: PArray[Any]) -> Cost:
    """For reading every item, which undoes the history since this version."""
    buffer, version = place_of(array)
    return _if_old(array, each(buffer.length if _races(buffer) else buffer.size - version))


def _races(buffer: Buffer) -> bool:
    """Whether what the history holds may depend on a schedule, so that the worst is charged."""
    return buffer.raced or current_task() is not None


def _if_old(array: PArray[Any], cost: Cost) -> Cost:
    buffer, version = place_of(array)
    if not _races(buffer):
        return FREE if version == buffer.size else cost
    if not buffer.is_latest(version) and not buffer.lost_race_for(version):
        return cost
    if task := current_task():
        task.read((buffer.serial, version), cost)
    return FREE


def copying(before: PArray[Any], after: PArray[Any]) -> Cost:
    """For the update that made `after`."""
    target = place_of(after)[0]
    origin = target.origin
    if origin is None or origin.reason == LOST_RACE or target is place_of(before)[0]:
        return FREE
    note_copies(1, len(before))
    return each(len(before))
