"""Several labels for a node."""

import numpy as np
import pandas as pd
import pytest
from scipy import io, sparse
from sklearn.metrics import f1_score

import wilnet
from wilnet.evaluation.metrics import calibration_bins, calibration_error


@pytest.mark.parametrize(
    "text",
    [
        "id,topic\na0,x\na0,y\na1,x\na1,y\nb0,y\nb1,y\nc0,z\nc1,z\n",
        "id,topic\na0,x;y\na1,y; x\nb0,y\nb1,y\nc0,z\nc1,z\nc2,\n",
        'id,topic\na0,"x, y"\na1,"x, y"\nb0,y\nb1,y\nc0,z\nc1,z\n',
        "id,x,y,z\na0,1,1,0\na1,1,1,0\nb0,0,1,0\nb1,0,1,0\nc0,0,0,1\nc1,0,0,1\n",
    ],
)
def test_several_labels_read_alike_in_every_form(cliques, write, text):
    lists = {"a0": "xy", "a1": "xy", "b0": "y", "b1": "y", "c0": "z", "c1": "z"}
    expected = wilnet.predict(cliques, {k: list(v) for k, v in lists.items()}, multilabel=True)
    result = wilnet.predict(cliques, write("labels.csv", text), multilabel=True)
    pd.testing.assert_frame_equal(result.to_frame(), expected.to_frame())
    assert result.labels[["a3", "b3", "c3"]].tolist() == [["x", "y"], ["y"], ["z"]]


def test_several_labels_without_the_flag_are_refused_by_its_name(cli, cliques, write, tmp_path):
    rows = write("labels.csv", "id,topic\na0,x\na0,y\nb0,y\nc0,z\n")
    group = sparse.csc_array(np.array([[1, 1], [1, 0], [0, 1], [0, 1], [0, 0]], dtype=float))
    io.savemat(tmp_path / "g.mat", {"network": sparse.csc_array(1 - np.eye(5)), "group": group})
    for arguments in ((cliques, "-l", rows), (tmp_path / "g.mat",)):
        assert "--multilabel" in (refusal := cli("predict", *arguments)).err
        assert refusal.status == 2
        assert cli("predict", *arguments, "--multilabel").status == 0


def test_each_label_gets_a_calibrated_probability():
    generator = np.random.default_rng(0)
    truth = generator.random((800, 5)) < 0.2
    chances = 0.002 + 0.04 * (truth * 1.0) @ truth.T
    upper = sparse.csr_array(np.triu(generator.random(chances.shape) < chances, 1) * 1.0)
    labels = {node: np.flatnonzero(truth[node]).tolist() for node in range(200)}
    result = wilnet.predict(upper + upper.T, labels, multilabel=True)
    found = result.probabilities.to_numpy()[200:]
    assert f1_score(truth[200:], found > 0.5, average="micro") > 0.7
    assert calibration_error(calibration_bins(found.ravel(), truth[200:].ravel())) < 0.04
