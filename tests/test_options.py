"""An option's flag, keyword, entry in the schema and warning all follow from its declaration."""

import inspect
import warnings

import networkx
import numpy as np
import pytest

import wilnet
from tests.helpers import read
from wilnet.cli.arguments import parse
from wilnet.options import OPTIONS
from wilnet.study.config.schema import load_schema

PATH, LABELS = networkx.path_graph(3), {0: "a", 2: "b"}


def idle_options(*arguments, **options):
    with warnings.catch_warnings(action="ignore"):
        notices = read(*arguments, **options).origin.warnings
    return [name for each in notices if each.code == "options.no_effect" for name in each.options]


def test_each_has_a_flag_a_keyword_and_a_key():
    entry = load_schema()["properties"]["predictions"]["additionalProperties"]
    for names in (
        vars(parse(["predict", "edges.csv"])),
        inspect.signature(wilnet.predict).parameters,
        entry["properties"],
    ):
        assert set(OPTIONS) <= set(names)


def test_a_task_shows_only_those_that_it_offers():
    assert "time_column" in inspect.signature(wilnet.estimate).parameters
    assert "time_column" not in inspect.signature(wilnet.rank).parameters


@pytest.mark.parametrize(
    "option",
    [
        {"source_column": "a"},
        {"header": False},
        {"delimiter": ";"},
        {"two_mode": True},
        {"id_column": "a"},
        {"label_part": "a"},
        {"feature_missing": [9]},
        {"date_order": "dmy"},
        {"label_separator": ";"},
        {"one_list": False},
    ],
)
def test_one_that_applies_to_none_of_the_inputs_draws_a_warning(option):
    assert idle_options(PATH, LABELS, **option) == [*option]


def test_the_same_option_is_idle_or_not_by_the_form_of_the_input(write):
    options = {"feature_id_column": "id", "date_order": "dmy", "feature_missing": [9]}
    table = write("f.csv", "id,x\n0,1\n1,2\n2,4\n")
    assert idle_options(PATH, LABELS, features=table, **options) == []
    assert idle_options(PATH, LABELS, features=np.eye(3), **options) == [*options][:2]


NOT_OFFERED = [(name, task) for name, option in OPTIONS.items() for task in option.not_for]


@pytest.mark.parametrize(("name", "task"), NOT_OFFERED)
def test_one_that_a_task_does_not_offer_is_never_passed_over(name, task):
    graph = networkx.karate_club_graph()
    known = {node: node % 2 + node / 99 * (task == "estimate") for node in range(20)}
    value = True if OPTIONS[name].type is bool else "x"
    with warnings.catch_warnings(action="error"), pytest.raises(Exception) as raised:
        getattr(wilnet, task)(graph, [0, 1, 2] if task == "rank" else known, **{name: value})
    assert isinstance(raised.value, wilnet.WilnetError | wilnet.WilnetWarning)
    assert name in str(raised.value) or "'x'" in str(raised.value)


def test_the_truth_is_read_in_the_encoding_of_the_labels(write):
    def table(name, nodes):
        rows = "".join(f"{node},{'příroda' if node < 5 else 'město'}\n" for node in nodes)
        return write(name, f"node,class\n{rows}".encode("cp1250"))

    known, truth = table("known.csv", [0, 9]), table("truth.csv", range(10))
    result = wilnet.predict(networkx.barbell_graph(5, 0), known, "hmn", encoding="cp1250")
    assert result.score(truth)["accuracy"] == 1
