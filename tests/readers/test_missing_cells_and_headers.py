"""Missing cells, headers, marks and id types: each rule, for every role, mode and input form."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest

from tests.expected import Expected, raises_notice
from tests.helpers import read_lists
from tests.tiers import quick_only
from wilnet.data.targets import Classes, Numbers
from wilnet.options import InputOptions
from wilnet.readers import read_dataset

SHOPS = ["Ash", "Bay", "Elm", "Fir", "Oak", "Yew"]
MODES = {
    "plain": {},
    "directed": {"directed": True},
    "signed": {"signed": True},
    "kinds": {"edge_type_column": "kind"},
    "two modes": {"two_mode": True},
}
FILES = ["csv", "tsv", "xlsx", "parquet", "json"]
FORMS = [*FILES, "frame"]
ROLES = ["labels", "several labels", "values", "features", "members", "only"]
MARKERS = ["", "NULL", "\\N", "NA", "nan", "None", "N/A"]


def edge_table(mode, shops=SHOPS, others=("Mill", "Forge")):
    table = pd.DataFrame({"shop": shops, "supplier": [*others] * 3}, dtype=object)
    extra = {"signed": {"weight": [1, -1] * 3}, "kinds": {"kind": ["buys"] * 3 + ["rents"] * 3}}
    return table.assign(**extra.get(mode, {}))


def node_table(role, ids):
    count = len(ids)
    said = {
        "labels": {"sector": (["food", "tools"] * 3)[:count]},
        "several labels": {"sector": (["food;tools", "tools"] * 3)[:count]},
        "values": {"sales": [-1.5, 2.25, 4.5, 7.5, 9.5][:count]},
        "features": {"area": [-1.5, 2.25, 4.5, 7.5, 9.5][:count]},
    }
    return pd.DataFrame({"shop": pd.Series(ids, dtype=object), **said.get(role, {})})


@pytest.fixture
def as_form(tmp_path):
    def convert(table, form, name):
        if form == "frame":
            return table
        path = tmp_path / f"{name}.{form}"
        if form == "json":
            path.write_text(json.dumps(table.to_dict("records")))
        elif form in ("csv", "tsv"):
            table.to_csv(path, sep="\t" if form == "tsv" else ",", index=False)
        else:
            getattr(table, "to_excel" if form == "xlsx" else "to_parquet")(path, index=False)
        return path

    return convert


def attach(graph, role, source, mode, **options):
    """The network, and the ids of the nodes that the source was found to speak of."""
    options |= MODES[mode]
    if role == "members":
        network, lists = read_lists(graph, source, **options)
        return network, network.nodes[np.sort(lists[None].nodes)].tolist()
    if role in ("features", "only"):
        labels = None
        if mode == "two modes":  # which say what side the result is of
            labels = pd.Series(["x"], pd.Index([options.pop("first", "Ash")], name="shop"))
        options.pop("first", None)
        given = InputOptions(**options, **{role: source})
        network = read_dataset(graph, labels, given, need_labels=False)
        is_named = network.only if role == "only" else network.graph.features[:, -1] == 0
        return network, network.nodes[is_named].tolist()
    given = InputOptions(**options, multilabel=role == "several labels")
    network = read_dataset(graph, source, given, Numbers if role == "values" else Classes)
    return network, network.nodes[network.target.is_known].tolist()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("mode", quick_only(MODES, "plain"))
def test_a_missing_end_makes_no_node_and_no_edge(as_form, mode, form):
    for marker in [*MARKERS, None]:
        edges = edge_table(mode)
        edges.loc[[1, 4], "supplier"] = marker
        edges.loc[2, "shop"] = marker
        options = InputOptions(**MODES[mode], header=True if form in FILES[:3] else None)
        network = read_dataset(as_form(edges, form, "e"), None, options, need_labels=False)
        assert len(network.nodes) == 7, marker
        assert {"Bay", "Oak"} < set(network.nodes[network.graph.neighbour_counts == 0]) | {"Mill"}
        assert network.graph.edge_count == 3
        assert Expected("graph.skipped_without_end", count=3) in network.notes


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("mode", quick_only(MODES, "plain"))
def test_a_missing_weight_makes_no_edge(as_form, mode, form):
    for marker in ["", "NULL", "NA", None]:
        edges = edge_table(mode).assign(weight=pd.Series(["2", marker, *"3456"], dtype=object))
        options = InputOptions(**MODES[mode])
        network = read_dataset(as_form(edges, form, "e"), None, options, need_labels=False)
        assert (len(network.nodes), network.graph.edge_count) == (8, 5)
        assert Expected("graph.skipped_without_weight", count=1) in network.notes


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("mode", quick_only(MODES, "plain"))
@pytest.mark.parametrize("role", ROLES)
def test_a_row_without_an_id_describes_no_node(as_form, role, mode, form):
    for marker in ["NULL", "", None, "Total"]:
        table = as_form(node_table(role, ["Ash", "Elm", "Oak", marker]), form, "n")
        network, named = attach(edge_table(mode), role, table, mode)
        assert (len(network.nodes), named) == (8, ["Ash", "Elm", "Oak"]), marker


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("mode", quick_only(MODES, "plain"))
@pytest.mark.parametrize("role", ROLES)
def test_a_first_row_that_two_tables_share_is_a_header(as_form, role, mode, form):
    names = {"shop": "baker", "supplier": "miller"}
    edges = as_form(edge_table(mode).rename(columns=names), "csv", "e")
    table = as_form(node_table(role, ["Ash", "Elm", "Oak"]).rename(columns=names), form, "n")
    network, named = attach(edges, role, table, mode)
    assert (len(network.nodes), named) == (8, ["Ash", "Elm", "Oak"])


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("mode", quick_only(MODES, "plain"))
@pytest.mark.parametrize("role", ["members", "only"])
def test_marks_choose_among_the_rows(as_form, role, mode, form):
    for no, yes in [("no", "yes"), (False, True), (0, 1), ("N", "Y"), (None, "TRUE")]:
        for marks in ([no, yes], [yes, no, no, yes]):
            table = pd.DataFrame({"shop": SHOPS[: len(marks)], "is_new": marks})
            expected = table["shop"][[mark == yes for mark in marks]].tolist()
            sources = [as_form(table, form, "n")]
            sources += [table.set_index("shop")] * (form == "frame")
            for source in sources:
                assert attach(edge_table(mode), role, source, mode)[1] == expected, marks


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("parts", [["train", "test"], ["train", "test", "train", "test"]])
def test_a_split_draws_a_question(as_form, parts, form):
    table = as_form(pd.DataFrame({"id": SHOPS[: len(parts)], "split": parts}), form, "n")
    with raises_notice("members.ambiguous_choice", columns=["split"]):
        attach(edge_table("plain"), "only", table, "plain")
    assert len(attach(edge_table("plain"), "only", table, "plain", one_list=True)[1]) == len(parts)


@pytest.mark.parametrize("graph_form", ["csv", "parquet", "frame"])
@pytest.mark.parametrize("form", ["csv", "parquet", "json", "frame"])
@pytest.mark.parametrize("mode", ["plain", "two modes"])
@pytest.mark.parametrize("role", ROLES)
def test_ids_have_one_type(as_form, role, mode, form, graph_form):
    graph = as_form(edge_table(mode, list(range(11, 17)), (21, 22)), graph_form, "e")
    ids = [11, 13, 15] + [99] * (role not in ("members", "only"))  # the last has no edge
    source = as_form(node_table(role, ids), form, "n")
    first = {"first": "11"} if role in ("features", "only") else {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        network, named = attach(graph, role, source, mode, **first)
    is_text = graph_form != "frame"
    assert named == [str(node) if is_text else node for node in ids]
    assert {type(node) for node in network.listed.tolist()} == {str if is_text else int}
    expected = ["ids.come_back_as_text"] if is_text and form == "frame" else []
    assert [each.message.notice.code for each in caught] == expected
    network, named = attach(graph, role, source, mode, id_type=int, **first)
    assert (named, network.listed.dtype.kind) == (ids, "i")
