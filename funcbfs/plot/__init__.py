"""Plots of runs, trees and versions. Each draws on given or new axes, and returns them."""

import importlib.util

from funcbfs.errors import MissingExtraError

if importlib.util.find_spec("matplotlib") is None:
    raise MissingExtraError("plotting needs Matplotlib: install funcbfs with its [plot] extra")

from funcbfs.plot.runs import speedup, work_per_level
from funcbfs.plot.scaling import growth
from funcbfs.plot.trees import tree
from funcbfs.plot.versions import version_tree

__all__ = ["growth", "speedup", "tree", "version_tree", "work_per_level"]
