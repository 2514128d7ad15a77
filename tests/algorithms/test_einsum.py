import numpy as np
import pytest
from hypothesis import given

import funcbfs as fb
from funcbfs.testing import graphs_with_source
from tests.helpers import EXAMPLE_B


@pytest.mark.parametrize("direction", ["top_down", "bottom_up", "hybrid"])
@given(graphs_with_source(max_vertices=30))
def test_each_named_tensor_satisfies_its_equation(direction, case):
    states = list(fb.einsum_steps(*case, direction=direction))
    for stepped in states:
        state = stepped.value
        t = {name: v.toarray() for name in state.names if hasattr(v := state[name], "toarray")}
        assert np.array_equal(t["G"], case[0].to_scipy().toarray())
        assert np.array_equal(t["HP"], t["Tree"].any(axis=0))
        assert np.array_equal(t["NP"], ~t["HP"])
        offers = np.einsum("sd,s,d->sd", t["G"], t["F"], t["NP"])
        if state["BU"]:
            assert np.array_equal(t["NNP"], t["G"] & t["NP"])
        else:
            assert np.array_equal(t["N"], t["F"] @ t["G"])
            assert np.array_equal(t["NFV"], t["N"] & t["NP"])
        assert np.array_equal(t["InF" if state["BU"] else "TTree"], offers)
        assert np.array_equal(t["Temp"], offers & (offers.cumsum(axis=0) == 1))
        assert np.array_equal(t["NextTree"], t["Tree"] | t["Temp"])
        assert np.array_equal(t["NextF"], offers.any(axis=0))
    whole = fb.einsum_bfs(*case, direction=direction)
    assert [stepped.cost for stepped in states] == [row.cost for row in whole.trace]


def test_the_tree_keeps_one_of_several_candidate_parents():
    state = list(fb.einsum_steps(EXAMPLE_B, 0, direction="top_down"))[1].value
    assert state["TTree"].toarray()[:, 2].nonzero()[0].tolist() == [1, 4]
    assert state["NextTree"].toarray()[:, 2].nonzero()[0].tolist() == [1]
    state["G"].coords[1][:] = 0
    assert state["G"].toarray().sum() == 16
    with pytest.raises(ValueError, match="TTree"):
        state["InF"]
