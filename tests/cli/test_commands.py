import pandas as pd
import pytest
from PIL import Image

import wilnet
from tests.real_data import ROOT
from wilnet.methods import builtin_names
from wilnet.output import plot
from wilnet.system.files import atomic_path

EXAMPLE = ROOT / "resources/example"
FILES = (EXAMPLE / "edges.csv", "--labels", EXAMPLE / "known.csv")


def test_predict_writes_the_table_and_a_summary(cli, tmp_path):
    outcome = cli("predict", *FILES, "-o", tmp_path / "new/out.csv")
    assert (outcome.status, outcome.out) == (0, "")
    for part in (
        "Read 150 nodes",
        "Method: auto",
        "Predicted 132 nodes",
        "Unreachable",
        "commonest class",
    ):
        assert part in outcome.err
    table = pd.read_csv(tmp_path / "new/out.csv", index_col="node")
    truth = pd.read_csv(EXAMPLE / "all_labels.csv", index_col="id")["field"]
    assert (table["label"] == truth).mean() > 0.9
    assert table["label"].tolist() == wilnet.predict(FILES[0], FILES[2]).labels.tolist()


@pytest.mark.parametrize("most_nodes", [1500, 10])
def test_plot(cli, tmp_path, monkeypatch, most_nodes):
    monkeypatch.setattr(plot, "MOST_DRAWN_NODES", most_nodes)
    assert cli("predict", *FILES, "-m", "wil", "--plot", tmp_path / "p.png").status == 0
    with Image.open(tmp_path / "p.png") as image:
        assert (0, 114, 178) in {colour for _, colour in image.convert("RGB").getcolors(10**6)}


def test_compare_ranks_every_method(cli, tmp_path):
    outcome = cli("compare", *FILES, "-o", tmp_path / "ranks.tsv")
    table = pd.read_csv(tmp_path / "ranks.tsv", sep="\t")
    assert set(table["method"]) == {*builtin_names(), "commonest class"}
    guessing = table.set_index("method")["accuracy"]["commonest class"]
    assert guessing == pytest.approx(7 / 18, abs=1e-5)
    assert table["accuracy"].is_monotonic_decreasing
    assert table["accuracy"].between(table["low"], table["high"]).all()
    assert len(outcome.out.splitlines()) == len(table) + 1


def test_parameters_and_a_users_method(cli, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert "rho 0.3" in cli("predict", *FILES, "-m", "wil", "--param", "rho=0.3").err
    own = "resources.example.neighbour_vote:neighbour_vote"
    assert "(steps 3)" in cli("predict", *FILES, "-m", own, "--param", "steps=3").err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", FILES[2]], "already an input"),
        (["-o", EXAMPLE], "is a folder"),
        (["-o", FILES[2] / "below.csv"], "Cannot write"),
        (["--plot", "p.bmp"], ".png"),
        (["--param", "rho"], "NAME=VALUE"),
        (["--label-column", "feild"], "Did you mean 'field'"),
        (["--labels", "missing.csv"], "Cannot read missing.csv"),
        (["--seed", "-1"], "seed"),
        (["--colour"], "--help"),
    ],
)
def test_wrong_options(cli, arguments, message):
    outcome = cli("predict", *FILES, *arguments)
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    assert message in outcome.err


def test_a_failed_write_keeps_the_old_file(write):
    path = write("out.csv", "old")
    with pytest.raises(KeyboardInterrupt), atomic_path(path) as partial:
        partial.write_text("half")
        raise KeyboardInterrupt
    assert [(file.name, file.read_text()) for file in path.parent.iterdir()] == [("out.csv", "old")]
