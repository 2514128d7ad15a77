"""The temporary file in which a graph reaches loky's workers."""

import os
from unittest import mock

import joblib
import numpy as np
import pytest

from funcbfs import parallel
from funcbfs.parallel import processes


@pytest.mark.parametrize("may_map", [True, False])
def test_workers_map_it_only_where_a_mapped_file_can_be_removed(may_map):
    def look(array):
        return isinstance(array, np.memmap), int(array.sum())

    with joblib.parallel_config("loky"), mock.patch.object(processes, "_MAY_MAP", may_map):
        cluster = parallel.cluster_of(parallel.workers(2))
        parcel = cluster.share(np.arange(1000))
        assert cluster.map(look, [(parcel,), (parcel,)]) == [(may_map, 499_500)] * 2
        cluster.close()
    assert not os.path.exists(parcel.folder)
