"""No output replaces one of wilnet's tables that people have worked on."""

import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from openpyxl.comments import Comment

import wilnet
from tests.real_data import ROOT

SUGGEST = ("suggest", "edges.csv", "--count", 5)
PREDICT = ("predict", "edges.csv", "-l", "known.csv", "-m", "wil", "--no-validation")
ESTIMATES = "node,value,status,low,high\na,1,known,1,1\nb,2,predicted,1,3\nc,,unreachable,,\n"
SEVERAL = (
    "node,label,status,confidence,x,y\n"
    "a,x;y,known,1,1,1\nb,,known,0,0,0\nc,x,predicted,0.9,0.9,0.2\nd,x;y,predicted,0.8,0.7,0.8\n"
)


@pytest.fixture(autouse=True)
def example(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "resources/example", tmp_path / "example"))


@pytest.fixture
def result():
    return wilnet.predict("edges.csv", "known.csv", "wil")


@pytest.fixture
def suggestion():
    return wilnet.suggest("edges.csv", count=5)


def check_refused(table, path, cause="would be lost"):
    before = Path(path).read_bytes()
    with pytest.raises(wilnet.WilnetError, match=cause):
        wilnet.save(table, path)
    assert Path(path).read_bytes() == before


@pytest.mark.parametrize("ending", ["csv", "tsv.gz", "xlsx", "parquet", "feather", "json"])
@pytest.mark.parametrize("command", [SUGGEST, PREDICT])
def test_a_filled_in_table_is_refused_before_the_work(cli, suggestion, command, ending):
    path = Path(f"to_label.{ending}")
    assert [cli(*each, "-o", path).status for each in (SUGGEST, command, SUGGEST)] == [0, 0, 0]
    wilnet.save(suggestion.assign(label=["physics", None, None, None, None]), path)
    before = path.read_bytes()
    Path("edges.csv").unlink()  # so that any work would fail in another way
    outcome = cli(*command, "-o", path)
    assert (outcome.status, path.read_bytes()) == (2, before)
    assert "'label' is filled in" in outcome.err


@pytest.mark.parametrize(
    "text",
    [
        "node,label,sampling\npaper-001,,active,ask Ann\n",
        "node;label;sampling\npaper-001;physics;Active\n",
        "paper,field,sampling\npaper-001,physics,random\n",
        'node,label,sampling\npaper-001,"physics,active\npaper-002,,active\npaper-003,,active\n',
        "node,label,sampling\npaper-001,physics,done\n",
        "node,label\npaper-001,physics\n",
    ],
)
def test_however_it_was_filled_in(suggestion, text):
    Path("x.csv").write_text(text)
    check_refused(suggestion, "x.csv")


@pytest.mark.parametrize(
    ("column", "status", "cell"),
    [
        ("label", "predicted", "biology"),
        ("label", "predicted", "chemistry"),
        ("label", "known", "biology"),
        ("status", "predicted", "known"),
        ("status", "predicted", "checked"),
        ("reasons", "predicted", "asked the author"),
        ("doubt", "known", "x"),
        ("set", "known", "train"),
    ],
)
def test_one_changed_cell_in_predictions(result, column, status, cell):
    table = result.to_frame().astype(object)
    rows = table.index[(table["status"] == status) & (table["label"] == "physics")]
    table.loc[rows[0], column] = cell
    table.to_csv("x.csv", index=False)
    check_refused(result, "x.csv")


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        (ESTIMATES, "b,2,", "b,7,"),
        (ESTIMATES, "a,1,", "a,1.5,"),
        (ESTIMATES, "c,,", "c,3,"),
        (ESTIMATES, "predicted", "known"),
        (SEVERAL, "c,x,", "c,x;y,"),
        (SEVERAL, "d,x;y", "d,y"),
        (SEVERAL, "b,,", "b,y,"),
    ],
)
def test_one_changed_cell_in_other_answers(result, text, old, new):
    Path("x.csv").write_text(text.replace(old, new))
    check_refused(result, "x.csv", "1 row was changed")
    Path("x.csv").write_text(text)
    wilnet.save(result, "x.csv")


@pytest.mark.parametrize("kind", ["sheet", "comment", "formula"])
def test_what_only_a_workbook_holds(suggestion, kind):
    wilnet.save(suggestion, "x.xlsx")
    workbook = openpyxl.load_workbook("x.xlsx")
    if kind == "sheet":
        workbook.create_sheet("Notes").append(["Ask Ann"])
    elif kind == "comment":
        workbook.active["A2"].comment = Comment("Ask Ann", "Bo")
    else:
        workbook.active["B2"] = "=LOWER(A2)"
    workbook.save("x.xlsx")
    check_refused(suggestion, "x.xlsx")


def test_notes_in_a_comparison_or_a_shortlist(result):
    comparison = wilnet.compare("edges.csv", "known.csv", methods="wil")
    for table, path in ((comparison, "a.csv"), (result.top("physics"), "b.csv")):
        wilnet.save(table, path)
        wilnet.save(table, path)
        pd.read_csv(path).assign(notes="good").to_csv(path, index=False)
        check_refused(table, path, "'notes' is filled in")


def test_a_program_may_write_its_own_additions_again(result, suggestion):
    table = result.to_frame()
    for run in (1, 2):
        wilnet.save(table.assign(run=run, margin=table["confidence"] / run), "x.csv")
    assert pd.read_csv("x.csv")["run"].eq(2).all()
    for labels in (["a", None, None, None, None], [*"ababa"], [*"bbaba"]):
        wilnet.save(suggestion.assign(label=labels), "y.csv")
    assert pd.read_csv("y.csv")["label"].tolist() == [*"bbaba"]
    check_refused(suggestion.assign(label=[*"bbaba"])[1:], "y.csv")


@pytest.mark.parametrize("default", ["", "no"])
def test_but_may_not_reset_what_people_entered_there(result, default):
    table = result.to_frame().assign(checked=default)
    table.assign(checked=["yes", *table["checked"][1:]]).to_csv("x.csv", index=False)
    check_refused(table, "x.csv")


@pytest.mark.parametrize("content", [b"", b"old", b"a,b\n1,2\n", b"\0\1\2", b"PK\3\4 cut"])
def test_other_files_are_replaced_as_before(result, suggestion, content):
    for table in (result, suggestion):
        Path("x.csv").write_bytes(content)
        wilnet.save(table, "x.csv")
        assert Path("x.csv").read_bytes().startswith(b"node,label,")
