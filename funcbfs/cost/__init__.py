"""Work and span: the monad that records them, and the primitives' charges."""

from funcbfs.cost.monad import FREE, Cost, Costed, do, each, twice
from funcbfs.cost.tasks import beside, par, side_by_side

__all__ = ["FREE", "Cost", "Costed", "beside", "do", "each", "par", "side_by_side", "twice"]
