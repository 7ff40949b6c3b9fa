"""Options are typed keywords, and messages in Python name them."""

import inspect
import re

import networkx
import pytest

import wilnet
from tests.expected import raises_notice, warns_notice
from wilnet.notices import Option

CLUB = networkx.karate_club_graph()
FUNCTIONS = [wilnet.predict, wilnet.estimate, wilnet.rank, wilnet.compare]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_each_keyword_is_in_the_signature_and_the_docstring(function):
    *named, _ = inspect.signature(function).parameters.values()
    assert {"label_column", "features", "id_type"} < {each.name for each in named}
    for each in named:
        assert each.annotation is not each.empty
        assert re.search(rf"(?m)^{each.name} : .+\n    [A-Z]", function.__doc__), each.name
    assert " --" not in function.__doc__


@pytest.mark.parametrize("function", FUNCTIONS)
def test_a_slip_gets_the_nearest_option(function):
    with raises_notice("options.unknown", name="label_colum", hint=" Did you mean 'label_column'?"):
        function(CLUB, "club", label_colum="club")


def test_a_methods_parameter_is_told_from_an_option():
    with raises_notice("options.unknown", hint=" Did you mean 'terms'?"):
        wilnet.predict(CLUB, "club", "wil", term=3)
    with pytest.raises(wilnet.WilnetError, match="auto has no parameter 'rho'"):
        wilnet.predict(CLUB, "club", rho=0.2)


def test_errors_warnings_and_notes_name_keywords_and_the_command_its_flags(cli, write):
    edges = write("e.csv", "source,target,kind\n" + "a,b,x\nb,c,y\n" * 2)
    with raises_notice("tables.no_such_column", option=Option("source_column")):
        wilnet.predict(edges, {"a": 1, "c": 2}, source_column="z")
    with warns_notice("labels.marker_as_class", option=Option("unknown", ["NA"])):
        result = wilnet.predict(edges, {"a": "NA", "c": "B"}, "wil")
    assert any("`edge_type_column`" in note for note in result.notes)
    assert "for --source-column" in cli("predict", edges, "--source-column", "z").err


def test_a_name_that_is_no_file_is_a_column(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert (wilnet.predict(CLUB, "club", "wil").status == "known").all()
    with raises_notice("tables.no_such_column", hint=" Did you mean 'club'?"):
        wilnet.predict(CLUB, "clubs")
    with raises_notice("files.unreadable", path="club.csv"):
        wilnet.predict(CLUB, "club.csv")
    write("club", "0,a\n33,b\n")
    assert list(wilnet.predict(CLUB, "club", "wil").probabilities) == ["a", "b"]
