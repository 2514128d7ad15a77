"""Several numbers as one value in a kernel. LLVM maps it to whatever vector registers there are."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import models, register_model

from funcbfs.jit.machine import I32, I64, Emitter


class Vector(types.Type):  # type: ignore[misc]
    """The Numba type of `width` items, each of the LLVM type `item`."""

    def __init__(self, item: Any, width: int) -> None:
        super().__init__(f"funcbfs_vector({item}, {width})")
        self.width, self.llvm = width, ir.VectorType(item, width)

    def filled(self, constant: float) -> Any:
        return ir.Constant(self.llvm, [constant] * self.width)

    def repeated(self, e: Emitter, value: Any) -> Any:
        first = e.builder.insert_element(self.filled(0), value, I64(0))
        zeros = ir.Constant(ir.VectorType(I32, self.width), None)
        return e.builder.shuffle_vector(first, first, zeros)

    def address(self, e: Emitter, index: Any, operand: int = 0) -> Any:
        """Of the vector that starts at item `index` of an operand."""
        e.checked_address(operand, e.builder.add(index, I64(self.width - 1)))
        return e.builder.bitcast(e.address(operand, index), self.llvm.as_pointer())

    def row(self, e: Emitter) -> Any:
        """The address of row operand 1 of operand 0."""
        return self.address(e, e.builder.mul(e.value(1), I64(self.width)))


@register_model(Vector)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Vector) -> None:
        super().__init__(manager, kind, kind.llvm)


def spread(e: Emitter, value: Any, count: int) -> Any:
    first = e.builder.insert_element(ir.VectorType(value.type, count)(None), value, I32(0))
    return e.builder.shuffle_vector(first, first, ir.VectorType(I32, count)(None))
