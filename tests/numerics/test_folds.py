import numpy as np
import pytest

from wilnet.known import Known
from wilnet.numerics.sampling import k_fold, shuffled


@pytest.mark.parametrize("contiguous", [False, True])
@pytest.mark.parametrize("size", [0, 3, 23])
def test_folds_hold_every_item_once(size, contiguous):
    folds = k_fold(shuffled(size, 0), 5, contiguous=contiguous)
    assert len(folds) == max(min(size, 5), 1)
    assert np.ptp([fold.size for fold in folds]) <= 1
    assert sorted(np.concatenate(folds)) == list(range(size))


def test_only_enough_folds_are_returned():
    assert [fold.size for fold in k_fold(np.arange(50), 5, enough=11)] == [10, 10]


def test_the_public_folds_are_those_of_earlier_releases():
    known = Known(20, 2, np.arange(10), np.array([0, 1, 1, 0, 1, 1, 1, 0, 1, 1]))
    assert [fold.tolist() for fold in known.folds(1, 3)] == [[2, 3, 6, 8], [4, 5, 7], [0, 1, 9]]
