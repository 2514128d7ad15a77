"""How Numba is used. Nothing here knows of graphs.

Kernels neither allocate nor check bounds, so their callers validate first.
"""

from funcbfs.jit.compiler import helper, is_compiled, kernel, subroutine
from funcbfs.jit.stand_ins import stand_in

__all__ = ["helper", "is_compiled", "kernel", "stand_in", "subroutine"]
