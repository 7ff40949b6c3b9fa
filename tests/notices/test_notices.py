"""A notice keeps its code and its facts, has one wording, and is spelt for whoever reads it."""

import ast
import pickle
import re
import tomllib
from string import Formatter

import networkx
import pandas as pd
import pytest

import wilnet
from tests.real_data import ROOT
from wilnet import errors
from wilnet.cli.arguments import build_parser
from wilnet.notices import COMMAND, CONFIG, PYTHON, Notice, Option, spelt_for

PACKAGE = ROOT / "workflow/wilnet"
SOURCES = {path: ast.parse(path.read_text()) for path in PACKAGE.rglob("*.py")}
WORDINGS = {
    f"{path.stem}.{name}": text
    for path in (PACKAGE / "notices").glob("*.toml")
    for name, text in tomllib.loads(path.read_text("utf-8")).items()
}


def calls_of(name):
    nodes = (node for tree in SOURCES.values() for node in ast.walk(tree))
    calls = [n for n in nodes if isinstance(n, ast.Call) and getattr(n.func, "id", "") == name]
    return [call for call in calls if isinstance(call.args[0], ast.Constant)]


def fields_of(text):
    return {field for _, field, _, _ in Formatter().parse(text) if field}


def test_every_code_has_a_wording_that_takes_exactly_its_facts():
    calls = calls_of("Notice")
    assert {call.args[0].value for call in calls} == set(WORDINGS)
    for call in calls:
        code = call.args[0].value
        facts = {field for field in fields_of(WORDINGS[code]) if field.isidentifier()}
        assert {keyword.arg for keyword in call.keywords} == facts, code


def test_every_option_that_is_named_is_a_flag_of_some_command():
    fields = {field for text in WORDINGS.values() for field in fields_of(text)}
    named = {field[1:].partition("=")[0] for field in fields if field.startswith("@")}
    named |= {call.args[0].value for call in calls_of("Option")}
    commands = build_parser()._subparsers._group_actions[0].choices.values()
    flags = {flag for command in commands for flag in command._option_string_actions}
    assert {f"--{name.replace('_', '-')}" for name in named} <= flags


def test_only_the_command_and_the_study_write_flags():
    texts = [*WORDINGS.values()]
    for path, tree in SOURCES.items():
        if {"cli", "study", "notices"}.isdisjoint(path.relative_to(PACKAGE).parts):
            texts += [n.value for n in ast.walk(tree) if isinstance(n, ast.Constant)]
    assert [text for text in texts if re.search(r"(^|[ (`])--[a-z]", str(text))] == []


@pytest.mark.parametrize(
    ("option", "flag", "keyword", "key"),
    [
        (Option("id_column"), "--id-column", "`id_column`", "`id_column`"),
        (Option("value_column"), "--value-column", "`value_column`", "`label_column`"),
        (Option("two_mode", True), "--two-mode", "two_mode=True", "`two_mode: true`"),
        (Option("header", False), "--no-header", "header=False", "`header: false`"),
        (Option("decimal", ","), "--decimal ,", "decimal=','", '`decimal: ","`'),
        (Option("unknown", ["-9"]), "--unknown=-9", "unknown=['-9']", '`unknown: ["-9"]`'),
        (Option("doubt"), "--doubt", "to_frame(doubt=True)", "`doubt`"),
        (
            Option("feature_types", {"a b": "tags"}),
            "--feature-types a b=tags",
            "feature_types={'a b': 'tags'}",
            '`feature_types: {"a b": "tags"}`',
        ),
    ],
)
def test_an_option_is_spelt_for_each_interface(option, flag, keyword, key):
    for interface, expected in ((COMMAND, flag), (PYTHON, keyword), (CONFIG, key)):
        with spelt_for(interface):
            assert str(option) == expected


def test_users_text_that_looks_like_a_flag_or_a_field_stays_text():
    notice = Notice("labels.class_is_list", text="--signed {@header}").in_file("--part{0}.csv")
    assert str(notice).startswith("--part{0}.csv: The class '--signed {@header}' is")


def test_an_error_keeps_its_notice_and_its_file_also_in_a_pickle(write):
    labels = write("l.csv", "id,a,b\n0,x,u\n1,x,u\n2,y,v\n3,y,v\n")
    with pytest.raises(wilnet.WilnetError) as caught:
        wilnet.predict(networkx.path_graph(4), labels)
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        notice = error.notice
        assert (notice.code, notice.file) == ("labels.ambiguous_column", str(labels))
        assert (notice.options, str(error)) == (["label_column"], str(notice))


def test_a_fact_is_plain_data_of_a_bounded_size():
    notice = Notice("ids.look_alike", ids=pd.RangeIndex(10**6))
    assert notice.facts == {"ids": list(range(100))}


def test_plain_text_still_makes_an_error_and_a_warning():
    with errors.recorded_warnings(silent=True) as warned, errors.respelling(str.upper):
        errors.warn("a {b}")
        assert (warned, wilnet.WilnetError("c", 1).args) == (["A {B}"], ("C", 1))
