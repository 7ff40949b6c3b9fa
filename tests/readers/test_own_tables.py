"""wilnet's own tables as labels, values, members, the truth, and the input of `score`."""

import json

import numpy as np
import openpyxl
import pandas as pd
import polars
import pytest

import wilnet
from tests.expected import raises_notice, warns_notice
from tests.helpers import labels_of, read, read_lists
from tests.real_data import ROOT
from wilnet.data.targets import Numbers
from wilnet.readers import read_dataset

EXAMPLE = ROOT / "resources/example"
EDGES, KNOWN_FILE, TRUTH_FILE = (EXAMPLE / f"{n}.csv" for n in ("edges", "known", "all_labels"))
KNOWN, TRUTH = (pd.read_csv(path, index_col=0).iloc[:, 0] for path in (KNOWN_FILE, TRUTH_FILE))


@pytest.fixture(scope="module")
def result():
    return wilnet.predict(EDGES, KNOWN_FILE, "wil", coverage=0.9)


@pytest.fixture
def table(result):
    return result.to_frame().astype({"status": object})


@pytest.fixture
def saved(tmp_path):
    def save(frame, name="table.csv"):
        frame.to_csv(tmp_path / name, index=False)
        return tmp_path / name

    return save


@pytest.fixture(scope="module")
def filled():
    table = pd.DataFrame(wilnet.suggest(EDGES, KNOWN_FILE, 10, random=3))
    return table.assign(field=TRUTH).reset_index()


@pytest.fixture
def accuracy(cli):
    def score(*arguments):
        outcome = cli("score", *arguments, "--json")
        assert outcome.status == 0, outcome.err
        return json.loads(outcome.out)["accuracy"]

    return score


def members_in(source, **options):
    network, lists = read_lists(EDGES, source, **options)
    return {name: {*network.nodes[each.nodes]} for name, each in lists.items()}


@pytest.mark.parametrize("release", ["v0_1", "v0_2", "v0_3"])
def test_predictions_of_earlier_releases(accuracy, release):
    path = ROOT / "tests/release" / release / "study/stored/predictions/example.csv"
    rows = pd.read_csv(path, index_col=0)
    assert labels_of(read(EDGES, path)) == rows["label"][rows["status"] == "known"].to_dict()
    predicted = rows["label"][rows["status"] == "predicted"]
    assert accuracy(path, TRUTH_FILE) == np.mean(predicted == TRUTH[predicted.index])


@pytest.mark.parametrize(
    "change",
    [
        lambda t: t,
        lambda t: t[["node", "label", "status"]],
        lambda t: t[t.columns[::-1]],
        lambda t: t.rename(columns={"node": "paper"}),
        lambda t: t.rename(columns=str.upper),
        lambda t: t.rename(columns={"label": "guess"}).assign(label="x"),
        lambda t: t.merge(t[["node"]].assign(status="open", label="x"), on="node"),
    ],
)
def test_only_the_known_rows_of_predictions_are_labels(table, saved, change):
    for source in (change(table), saved(change(table))):
        assert labels_of(read(EDGES, source)) == KNOWN.to_dict()


def test_naming_the_column_does_not_make_predictions_known(table, saved):
    assert labels_of(read(EDGES, saved(table), label_column="label")) == KNOWN.to_dict()
    network = read(EDGES, saved(table), label_column=["biology", "physics"], multilabel=True)
    assert (network.target.is_known.sum(), [*network.class_names]) == (
        len(KNOWN),
        ["biology", "physics"],
    )


def test_probabilities_are_not_offered_as_features(table):
    network = read(EDGES, table.assign(age=np.arange(150) / 7), features=True)
    assert [name.column for name in network.feature_names] == ["age"]


def test_a_changed_prediction_counts_once_its_status_says_so(table, saved):
    row = table.index[(table["status"] == "predicted") & (table["label"] == "biology")][0]
    table.loc[row, "label"] = "physics"
    with warns_notice("own_tables.changes_unused", ids=[table["node"][row]]):
        assert labels_of(read(EDGES, saved(table))) == KNOWN.to_dict()
    table.loc[row, "status"] = "checked"
    with raises_notice("own_tables.unknown_status", words=["checked"]):
        read(EDGES, saved(table))
    table.loc[row, "status"] = "known"
    assert labels_of(read(EDGES, saved(table))) == {**KNOWN, table["node"][row]: "physics"}


def test_an_added_column_of_classes_is_pointed_out_and_can_be_chosen(table, saved):
    path = saved(table.assign(checked=table["node"].map(TRUTH[-5:])))
    with warns_notice("own_tables.added_classes_unused", column="checked"):
        assert labels_of(read(EDGES, path)) == KNOWN.to_dict()
    assert labels_of(read(EDGES, path, label_column="checked")) == TRUTH[-5:].to_dict()


@pytest.mark.parametrize(
    "text",
    [
        "node,label,status\na,x,open\nb,y,closed\nc,x,open\nd,y,open\n",
        "id,label,status\na,x,known\nb,y,new\nc,x,new\nd,y,predicted\n",
        "id,age,sampling,class\na,3,random,x\nb,4,random,y\nc,5,random,x\nd,6,random,y\n",
        "id,sampling,class\na,active,x\nb,passive,y\nc,active,x\nd,active,y\n",
    ],
)
def test_the_users_own_columns_may_have_the_same_names(write, text):
    found = labels_of(read(write("e", "a,b\nb,c\nc,d\n"), write("l", text)))
    assert found == {"a": "x", "b": "y", "c": "x", "d": "y"}


def test_a_class_may_be_called_sampling(write):
    labels = write("l", "id,topic,year\na,sampling,1\nb,random,1\nc,sampling,2\nd,trees,2\n")
    found = read(write("e", "a,b\nb,c\nc,d\n"), labels, label_column="topic")
    assert labels_of(found) == {"a": "sampling", "b": "random", "c": "sampling", "d": "trees"}


def test_options_for_the_users_files_do_not_hold_for_wilnets(write, filled, saved):
    edges = write("e", EDGES.read_text().replace(",", "|"))
    earlier = write("l", "".join(f"{n}|é{name}\n" for n, name in KNOWN.items()).encode("cp1250"))
    filled = filled.assign(field="é" + filled["field"])
    options = {"delimiter": "|", "encoding": "cp1250", "label_header": False}
    found = labels_of(read(edges, [earlier, saved(filled)], **options))
    assert found == ("é" + TRUTH[[*KNOWN.index, *filled["node"]]]).to_dict()


def test_a_strange_way_of_sampling_draws_a_warning(filled):
    with warns_notice("own_tables.unknown_sampling", words=["actve"]):
        network = read(EDGES, filled.assign(sampling=["actve", *filled["sampling"][1:]], by="ann"))
    assert labels_of(network) == TRUTH[filled["node"]].to_dict()


def test_notes_without_a_heading(filled, write):
    header, first, *rest = filled.to_csv(index=False).splitlines()
    path = write("l.csv", "\n".join([header, first + ",,unsure", *rest]))
    assert labels_of(read(EDGES, path)) == TRUTH[filled["node"]].to_dict()


@pytest.mark.parametrize("place", [0, 1, 2, 3])
@pytest.mark.parametrize("is_first", [False, True])
def test_the_earlier_labels_tell_which_column_was_filled_in(filled, saved, place, is_first):
    filled = filled.assign(sampling=filled["sampling"].str.title())
    filled.insert(place, "group", "ann")
    network = read(EDGES, [KNOWN_FILE, saved(filled)][:: -1 if is_first else 1])
    assert labels_of(network) == TRUTH[[*KNOWN.index, *filled["node"]]].to_dict()
    assert {*network.nodes[network.is_active]} == {*filled["node"][:7]}


def test_without_earlier_labels_an_inserted_column_draws_a_question(filled, saved):
    filled = filled.copy()
    filled.insert(1, "group", "ann")
    with raises_notice("own_tables.ambiguous_answers", columns=["group", "field"]):
        read(EDGES, saved(filled))
    found = labels_of(read(EDGES, saved(filled), label_column="field"))
    assert found == TRUTH[filled["node"]].to_dict()


def test_answers_beside_the_blank_column_draw_a_warning(filled):
    with warns_notice("own_tables.answers_elsewhere", filled=["mine"]):
        network = read(EDGES, [KNOWN_FILE, filled.assign(mine=filled["field"], field=None)])
    assert labels_of(network) == KNOWN.to_dict()


@pytest.mark.parametrize("more", [{}, {"labelled_by": "ann"}])
@pytest.mark.parametrize("heading", ["label", "kind"])
def test_row_numbers_never_stand_in_for_a_dropped_index(saved, heading, more):
    graph = wilnet.pdcbm(60).adjacency
    table = pd.DataFrame(wilnet.suggest(graph, count=6)).rename(columns={"label": heading})
    table = table.assign(**{heading: [0, 1, 2] * 2}, **more)
    for source in (polars.from_pandas(table), table.reset_index(drop=True), saved(table)):
        with raises_notice("own_tables.ids_lost"):
            read(graph, source)
    for source in (polars.from_pandas(table, include_index=True), table.rename_axis(None)):
        assert labels_of(read(graph, source)) == table[heading].to_dict()


def test_members_are_the_known_ones(table, filled, saved):
    def by_class(labels):
        return {name: {*each.index} for name, each in labels.groupby(labels)}

    assert members_in(saved(table)) == by_class(KNOWN)
    assert members_in(saved(table), one_list=True) == {None: {*KNOWN.index}}
    assert members_in(saved(filled.assign(by="ann"))) == by_class(TRUTH[filled["node"]])
    marked = filled.assign(field=["yes", "no", "", "yes", "no"] * 2)
    assert members_in(saved(marked)) == {None: {*filled["node"][[0, 3, 5, 8]]}}


def test_candidates_are_not_taken_for_members_in_silence(saved):
    best = wilnet.rank(EDGES, EXAMPLE / "members.txt").head(20).reset_index()
    with warns_notice("members.unconfirmed"):
        assert members_in(saved(best)) == {None: {*best["node"]}}
    network = read(EDGES, KNOWN_FILE, only=saved(best))
    assert {*network.nodes[network.only]} == {*best["node"]}


def test_estimates_name_no_members():
    table = pd.DataFrame({"node": KNOWN.index, "value": 2.5, "status": "known", "mine": "no"})
    with raises_notice("members.estimates"):
        members_in(table)
    table.loc[:1, "mine"] = "yes"
    assert members_in(table, label_column="mine") == {None: {*KNOWN.index[:2]}}


def test_a_shortlist_holds_no_known_value():
    shortlist = pd.DataFrame({"node": KNOWN.index, "rank": 1, "value": 2.5, "low": 1, "high": 4})
    with raises_notice("own_tables.no_answers", noun="values"):
        read_dataset(EDGES, shortlist, kind=Numbers)


@pytest.mark.parametrize(
    "change",
    [
        lambda t: t.assign(checked=np.arange(150) % 2),
        lambda t: t.assign(checked=t["status"].eq("known").astype(int), risk=0.5),
        lambda t: t.drop(columns="set").assign(set="train"),
        lambda t: t.sort_values("confidence").round(2),
        lambda t: t.assign(physics=t["physics"].map("{:.1%}".format)),
        lambda t: t.rename(columns={"label": "guess"}).assign(label=TRUTH.to_numpy()),
        lambda t: pd.concat([t, pd.DataFrame({"node": ["Total"], "physics": [48.2]})]),
        lambda t: t.rename(columns=str.upper),
        lambda t: t[t.columns[::-1]],
    ],
)
def test_score_passes_over_what_was_added(cli, result, table, saved, change):
    scores = json.loads(cli("score", saved(change(table)), TRUTH_FILE, "--json").out)
    for name in ("accuracy", "baseline_accuracy"):
        assert scores[name] == result.score(TRUTH)[name] < 1


def test_score_of_some_rows_keeps_a_class_that_none_of_them_has(table, saved, accuracy):
    rest = table[table["label"] != "physics"]
    predicted = rest[rest["status"] == "predicted"].set_index("node")["label"]
    truth = saved(TRUTH[rest["node"]].reset_index(), "truth.csv")
    assert accuracy(saved(rest), truth) == np.mean(predicted == TRUTH[predicted.index])


def test_score_refuses_a_table_that_lacks_a_class(cli, table, saved):
    outcome = cli("score", saved(table.drop(columns="physics")), TRUTH_FILE)
    assert outcome.status == 2 and "incomplete" in outcome.err


@pytest.mark.parametrize("heading", ["true_label", "field", "answer"])
@pytest.mark.parametrize("is_binary", [False, True])
def test_a_truth_beside_the_predictions_draws_a_question(cli, saved, accuracy, heading, is_binary):
    truth = (TRUTH == "physics").astype(int) if is_binary else TRUTH
    result = wilnet.predict(EDGES, truth[KNOWN.index].rename("label"), "wil")
    table, right = result.to_frame(), result.score(truth)["accuracy"]
    predictions, added = saved(table), {heading: truth.to_numpy()}
    for both in (table[["node", "label"]].assign(**added), table.assign(**added)):
        path = saved(both, "truth.csv")
        outcome = cli("score", predictions, path)
        assert outcome.status == 2 and f"'label', '{heading}'" in outcome.err
        with raises_notice("truth.ambiguous_column"):
            result.score(both)
        assert accuracy(predictions, path, "--label-column", heading) == right < 1


def test_features_beside_the_truth_draw_no_question(saved, accuracy):
    truth = (TRUTH == "physics").astype(int)
    result = wilnet.predict(EDGES, truth[KNOWN.index], "wil")
    both = truth.rename("label").reset_index().assign(is_open=np.arange(150) % 2)
    found = accuracy(saved(result.to_frame()), saved(both, "truth.csv"))
    assert found == result.score(truth)["accuracy"]


def test_true_values_beside_the_estimates_draw_a_question(cli, write):
    rows = "node,value,status,low,high\na,1,known,1,1\nb,2,predicted,1,3\nc,4,predicted,3,5\n"
    truth = write("t.csv", "node,value,measured\na,1,1\nb,2,3\nc,4,7\n")
    assert "'value', 'measured'" in cli("score", write("e.csv", rows), truth).err
    outcome = cli("score", write("e.csv", rows), truth, "--value-column", "measured", "--json")
    assert json.loads(outcome.out)["mean_absolute_error"] == 2


def test_only_the_known_rows_of_predictions_are_the_truth(result):
    later = wilnet.predict(EDGES, TRUTH[::2], "wil").to_frame()
    assert result.score(later).equals(result.score(TRUTH[::2]))


def test_a_truth_without_ids_needs_the_rows_in_their_order(cli, result, table, saved, accuracy):
    truth = saved(TRUTH.to_frame("label"), "truth.csv")
    assert accuracy(saved(table), truth) == result.score(TRUTH)["accuracy"]
    among_predicted = table.index.to_numpy().copy()
    is_predicted = (table["status"] == "predicted").to_numpy()
    among_predicted[is_predicted] = among_predicted[is_predicted][::-1]
    for rows in (table.sort_values("confidence"), table.loc[among_predicted]):
        outcome = cli("score", saved(rows), truth)
        assert outcome.status == 2 and "no node ids" in outcome.err


def test_score_finds_the_table_in_a_workbook(result, tmp_path, accuracy):
    wilnet.save(result, path := tmp_path / "p.xlsx")
    workbook = openpyxl.load_workbook(path)
    workbook.create_sheet("Totals", 0).append(["physics", 40])
    workbook["wilnet"].insert_rows(1, 2)
    workbook["wilnet"].insert_cols(1)
    workbook.save(path)
    assert accuracy(path, TRUTH_FILE) == result.score(TRUTH)["accuracy"]
    assert labels_of(read(EDGES, path)) == KNOWN.to_dict()
