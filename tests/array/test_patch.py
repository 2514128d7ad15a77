import numpy as np
import pytest

from funcbfs.array import patch
from funcbfs.array.patch import Patch


@pytest.mark.parametrize("size", [1, 8, 9, 600, 2**21 + 1, 2**63])
def test_a_tree_of_patches_against_dicts(size, monkeypatch):
    monkeypatch.setattr(patch, "SPARE_CELLS", 200)
    random = np.random.default_rng(size % 1000)
    centres = random.integers(0, size - 1, 12, endpoint=True)
    keys = np.concatenate([centres, centres ^ 1, centres // 2, [0, size - 1]]).clip(max=size - 1)
    kept = [(Patch(size), {})]
    for step in range(150):
        old, values = kept[random.integers(len(kept))]
        count, adding = random.choice([1, 3, 40]), step % 2 == 0
        entries = np.column_stack([random.choice(keys, count), random.integers(-1, 2, count)])
        values = dict(values)
        for key, value in entries.tolist():
            values[key] = value + values.get(key, 0) * adding
        kept.append((old.written(entries, adding), values))
        if step % 3 == 0:
            del kept[random.integers(len(kept))]
    for (new, now), (old, before) in zip(kept, kept[1:] + kept[:1], strict=True):
        assert new.entries().tolist() == sorted([k, v] for k, v in now.items() if v)
        assert (new.nonzero, new.total) == (len(new.entries()), sum(now.values()))
        assert new.fingerprint == Patch(size).written(new.entries()).fingerprint
        low, last = sorted(random.choice(keys, 2).tolist())
        changes = [[k, now.get(k, 0) - before.get(k, 0)] for k in sorted({*now, *before})]
        expected = [[k, change] for k, change in changes if change and low <= k <= last]
        assert new.since(old, low, last, len(expected)).tolist() == expected
        assert not expected or new.since(old, low, last, len(expected) - 1) is None


def test_keys_are_counted_once_and_what_nobody_holds_is_freed():
    base = Patch(10**6).written(np.column_stack([np.arange(0, 10**6, 1000), np.ones(1000, int)]))
    assert base.written(np.array([[0, 1], [1, 0]])) is base
    held = [base.written(np.array([[0, 0], [k, 1], [k, 2]])) for k in range(1, 100)]
    for key in range(20_000):
        base.written(np.array([[key, 5]]))
    assert [patch.keys for patch in held] == [1001] * 99
    assert base.fields()[0].nbytes < 400_000
