"""The version-tree persistent array."""

from funcbfs.array.parray import PArray

__all__ = ["PArray"]
