"""The rival hands LightGBM its validation rows in the way that each version wants."""

import sys
from types import SimpleNamespace

import numpy as np
import pytest

from tests.helpers import random_problem
from wilnet.peers.boosting import predict


class Old:
    def __init__(self, **settings):
        pass

    def fit(self, X, y, eval_set=None, callbacks=None):
        ((_, self.tested),) = eval_set
        self.trained = y
        return self

    def predict(self, X):
        return np.concatenate([self.trained, self.tested])


class New(Old):
    def fit(self, X, y, eval_set=None, callbacks=None, *, eval_X=None, eval_y=None):
        assert eval_set is None, "deprecated"
        return super().fit(X, y, [(eval_X, eval_y)])


@pytest.mark.parametrize("model", [Old, New])
def test_each_label_is_trained_on_or_tested(monkeypatch, model):
    library = SimpleNamespace(LGBMClassifier=model, early_stopping=lambda *_, **__: None)
    monkeypatch.setitem(sys.modules, "lightgbm", library)
    graph, known = random_problem(0, nodes=60, classes=8)
    assert sorted(predict(graph, known, "lightgbm")) == sorted(known.classes)
