"""Labels as plain Python values, and the order of any mix of them."""

import dataclasses
import numbers
import re
from collections.abc import Iterable, Sequence, Set
from typing import Any

import numpy as np

from funcbfs.array.values import objects
from funcbfs.checks import Array


def as_integer(label: object) -> int | None:
    if type(label) is int:
        return label
    if isinstance(label, numbers.Integral) and not isinstance(label, bool | np.timedelta64):
        return int(label)
    if isinstance(label, float | np.floating) and float(label).is_integer():
        return int(label)
    return None


def is_missing(label: Any) -> bool:
    try:
        return bool(label != label)
    except TypeError:  # pandas' NA will not even say that
        return True
    except ValueError:  # an array, which is refused for having no hash
        return False


def plain_label(label: Any) -> Any:
    """A NumPy scalar as the Python value that it stands for."""
    if not isinstance(label, np.generic):
        return label
    if isinstance(label, np.datetime64 | np.timedelta64):
        if np.isnat(label):
            return label
        # Python has no nanoseconds, and `item` would give a bare number for them.
        coarse = (
            label.astype(f"{label.dtype.char}8[us]")
            if isinstance(label.item(), int) and label.dtype.name.endswith(("ns]", "ps]"))
            else label
        )
        return coarse.item() if coarse == label and not isinstance(coarse.item(), int) else label
    return label.item()


def plain_labels(array: Array) -> Array:
    """`array`, with dates and durations as objects."""
    if array.dtype.kind not in "mM":
        return array
    distinct, mentions = np.unique(array, return_inverse=True)
    return objects([plain_label(label) for label in distinct])[mentions.reshape(-1)].reshape(
        array.shape
    )


def in_order(labels: Iterable[Any]) -> list[Any]:
    """Labels that Python cannot order are grouped by type, and ordered within each."""
    names = list(labels)
    if set(map(type, names)) <= {str, int, float} or not any(map(_holds_a_set, names)):
        try:
            return sorted(names)
        except TypeError:
            pass
    return sorted(names, key=_rank)


def _parts(label: Any) -> Sequence[Any]:
    if dataclasses.is_dataclass(label) and not isinstance(label, type):
        return [getattr(label, field.name) for field in dataclasses.fields(label) if field.compare]
    return label if isinstance(label, tuple) else ()


def _holds_a_set(label: Any) -> bool:
    """`<` on sets is no total order, and their `repr` changes with PYTHONHASHSEED."""
    return isinstance(label, Set) or any(map(_holds_a_set, _parts(label)))


def _rank(label: Any) -> tuple[str, Any]:
    if isinstance(label, numbers.Real):
        return "", label
    if isinstance(label, tuple):
        return "tuple", [_rank(part) for part in label]
    if isinstance(label, Set):
        return "frozenset", sorted(map(_rank, label))
    if isinstance(label, str):
        return type(label).__name__, label
    # Objects that show only their address stay in the order in which they came.
    shown = repr([_rank(part) for part in _parts(label)]) if _holds_a_set(label) else repr(label)
    return type(label).__name__, re.sub(" at 0x[0-9a-fA-F]+", "", shown)
