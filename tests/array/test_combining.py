"""Several values for one cell, in every order, on blank cells and on filled ones."""

import itertools

import pytest

from funcbfs.array import write_once


@pytest.mark.parametrize("cell", [0, 1])
@pytest.mark.parametrize(
    ("combine", "kept"), [("min", min), ("max", max), (None, lambda xs: xs[-1])]
)
def test_the_order_of_values_matters_only_without_combine(cell, combine, kept):
    for values in itertools.permutations([2, 5, 7]):
        array = write_once.with_cells(3, 0, 4).inject([cell] * 3, values, combine)
        assert list(array) == [kept(values) if k == cell else [4, -1, -1][k] for k in range(3)]
