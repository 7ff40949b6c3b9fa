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
