"""Labels from several tables, and as annotation tools and spreadsheets export them."""

import json

import networkx
import numpy as np
import pandas as pd
import pytest

import wilnet
from tests.expected import raises_notice, warns_notice
from tests.helpers import labels_of, read
from wilnet import WilnetError
from wilnet.data.targets import Numbers
from wilnet.options import InputOptions
from wilnet.readers import read_dataset

RING = networkx.to_pandas_edgelist(networkx.cycle_graph(100)).astype(str)
EARLIER = "id,label\n1,ham\n2,spam\n"
EXPORT = "id,verdict,annotator\n3,ham,ann\n4,spam,ann\n5,ham,bo\n6,spam,bo\n"
BOTH = {str(node): "ham" if node % 2 else "spam" for node in range(1, 7)}


@pytest.mark.parametrize("column", ["verdict", 2])
@pytest.mark.parametrize("step", [1, -1])
def test_the_column_that_one_table_needs_may_be_absent_from_another(write, column, step):
    files = [write("a.csv", EARLIER), write("b.csv", EXPORT)][::step]
    with pytest.raises(WilnetError, match=r"b\.csv.*`label_column`"):
        read(RING, files)
    assert labels_of(read(RING, files, label_column=column)) == BOTH
    frames = [pd.read_csv(path, dtype=str) for path in files]
    assert labels_of(read(RING, frames, label_column=column)) == BOTH


def test_each_table_may_need_another_column(cli, write):
    other = write("a.csv", "id,by,kind\n1,ann,ham\n2,ann,spam\n7,bo,ham\n8,bo,spam\n")
    edges = write("e.csv", RING.to_csv(index=False))
    words = "-l", other, "-l", write("b.csv", EXPORT), "--label-column", "verdict"
    assert cli("predict", edges, *words, "-m", "wil").status == 2
    outcome = cli("predict", edges, *words, "--label-column", "kind", "-m", "wil")
    assert outcome.out.count(",known,") == 8 and "ann" not in outcome.out
    assert "Warning" not in outcome.err


@pytest.mark.parametrize("option", ["label_column", "id_column"])
def test_a_column_that_no_table_has_is_refused(write, option):
    files = [write("a.csv", EARLIER), write("b.csv", EXPORT)]
    with raises_notice("tables.no_such_column", hint=" Did you mean 'verdict'?"):
        read(RING, files, **{option: "verdikt"})


def test_a_sheet_may_be_absent_from_another_workbook(tmp_path):
    files = [tmp_path / "a.xlsx", tmp_path / "b.xlsx"]
    table = pd.Series(BOTH, name="label").rename_axis("id")
    table[:2].to_excel(files[0])
    with pd.ExcelWriter(files[1]) as workbook:
        table[2:3].to_excel(workbook, sheet_name="draft")
        table[2:].to_excel(workbook, sheet_name="final")
    assert labels_of(read(RING, files, label_part="final")) == BOTH
    with raises_notice("labels.no_such_sheet", given="last"):
        read(RING, files, label_part="last")


@pytest.mark.parametrize(
    ("heading", "tasks", "accounts"),
    [
        ("account_no", [21, 22, 23, 24], [93, 4, 55, 6]),
        ("payer", [24, 21, 23, 22], [93, 4, 55, 6]),
        ("accountId", [21, 35, 48, 70], [93, 4, 55, 6]),
        ("account_no", [21, 22, 23, 24, 25, 26], [93, 4, 55, 6, 93, 8]),
    ],
)
def test_task_numbers_that_are_nodes_too_draw_a_question(write, heading, tasks, accounts):
    labels = ["ham" if account % 2 else "spam" for account in accounts]
    export = pd.DataFrame({"id": tasks, heading: accounts, "label": labels})
    files = [write("a.csv", EARLIER), write("b.csv", export.to_csv(index=False))]
    with raises_notice("ids.ambiguous_column", columns=["id", heading]):
        read(RING, files)
    expected = {"1": "ham", "2": "spam", **dict(zip(map(str, accounts), labels, strict=True))}
    assert labels_of(read(RING, files, id_column=heading)) == expected


@pytest.mark.parametrize("heading", ["age", "manager_id"])
def test_other_numbers_beside_real_ids_draw_none(heading):
    table = pd.DataFrame({"id": [7, 30, 52, 81], heading: [25, 31, 44, 60], "label": [*"abab"]})
    assert labels_of(read(RING, table)) == {"7": "a", "30": "b", "52": "a", "81": "b"}


@pytest.mark.parametrize("form", ["jsonl", "csv", "printed", "parquet", "frame", "dict"])
def test_a_list_of_one_class_is_that_class_and_an_empty_one_is_unknown(write, form):
    def source(last):
        table = pd.DataFrame({"id": [*"3456"], "label": [["ham"], ["spam"], [], last]})
        return {
            "jsonl": lambda: write("b.jsonl", table.to_json(orient="records", lines=True)),
            "csv": lambda: write("b.csv", table.assign(label=texts(table)).to_csv(index=False)),
            "printed": lambda: write("b.csv", table.to_csv(index=False)),
            "parquet": lambda: write("b.parquet", table.to_parquet()),
            "frame": lambda: table,
            "dict": lambda: table.set_index("id")["label"].to_dict(),
        }[form]()

    def texts(table):
        return table["label"].map(json.dumps)

    earlier, expected = write("a.csv", EARLIER), {n: c for n, c in BOTH.items() if n != "5"}
    assert labels_of(read(RING, [earlier, source(["spam"])])) == expected
    assert labels_of(read(RING, source(["spam"]))) == {"3": "ham", "4": "spam", "6": "spam"}
    with raises_notice("labels.list_in_cell"):
        read(RING, [earlier, source(["spam", "ham"])])


def test_only_printed_lists_lose_their_brackets():
    labels = {"1": "[draft]", "2": "[0-5]", "3": "[]"}
    assert labels_of(read(RING, labels)) == labels
    assert labels_of(read(RING, {"1": '["ham"]', "2": "spam"})) == {"1": "ham", "2": "spam"}


def test_true_and_false_are_two_classes_however_programs_spell_them(write, tmp_path):
    booleans = pd.DataFrame({"id": [3, 4], "label": [True, False]})
    booleans.to_excel(workbook := tmp_path / "b.xlsx", index=False)
    earlier = write("a.csv", "id,label\n1,TRUE\n2,FALSE\n")
    expected = {"1": "TRUE", "2": "FALSE", "3": "TRUE", "4": "FALSE"}
    for later in (workbook, booleans, write("b.json", booleans.to_json(orient="records"))):
        assert labels_of(read(RING, [earlier, later])) == expected
    assert labels_of(read(RING, [{"1": "TRUE", "2": "FALSE"}, booleans])) == expected
    scores = wilnet.predict(RING, earlier, "wil").score({"0": True, "3": False})
    assert scores["accuracy"] == 1


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("text", "decimal"),
    [
        ("id,value\n1,1.234\n2,2.125\n", None),
        ('[{"id": 1, "value": 1.234}, {"id": 2, "value": 2.125}]', ","),
        ("node,value,status\n1,1.234,known\n2,2.125,known\n0,3.125,predicted\n", ","),
    ],
)
def test_each_table_of_values_keeps_its_decimal_mark(write, text, decimal, step):
    files = [write("a", text), write("b.csv", "id;value\n3;1,5\n4;1.200,5\n")][::step]
    network = read_dataset(RING, files, InputOptions(decimal=decimal), kind=Numbers)
    assert network.target.values[np.flatnonzero(network.target.is_known)].tolist() == [
        1.234,
        2.125,
        1.5,
        1200.5,
    ]


def test_tables_without_a_class_in_common_draw_a_warning(write):
    with warns_notice("labels.disjoint_classes", earlier=["ham", "spam"], later=["1", "0"]):
        read(RING, [write("a.csv", EARLIER), write("b.csv", "id,label\n3,1\n4,0\n")])
    one_each = [write(f"{name}.csv", f"id,label\n{n},{name}\n") for n, name in enumerate("abc")]
    assert labels_of(read(RING, one_each)) == {"0": "a", "1": "b", "2": "c"}


@pytest.mark.parametrize(
    ("node", "rounded"),
    [
        ("4466212345678", "4.46621E+12"),
        ("4466212345678", "4,46621E+12"),
        ("1234567890123456789", "1234567890123450000"),
        ("1234567890123456789", "1.2345678901234568e+18"),
    ],
)
def test_long_ids_that_were_rounded_draw_a_warning(write, node, rounded):
    edges = write("e.csv", f"source,target\n11,12\n12,{node}\n")
    with warns_notice("ids.rounded"):
        read(edges, write("a.csv", f"id;label\n11;ham\n12;spam\n{rounded};ham\n"))
    with raises_notice("ids.rounded"):
        read(edges, write("a.csv", f"id;label\n{rounded};ham\n"))


def test_also_among_the_edges_but_not_for_exact_numbers(write):
    with warns_notice("ids.rounded"):
        read(write("e.csv", "source,target\n11,4.46621E+12\n12,4.46621E+12\n"))
    edges = write("e.csv", "source,target\n11,1e+05\n11,1234567890123456789\n")
    labels = write("a.csv", "id,label\n100000,ham\n1234567890123456791,spam\n")
    assert len(read(edges, labels).target.known) == 2
