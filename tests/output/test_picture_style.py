"""A picture does not depend on the user's Matplotlib settings, and says what its font lacks."""

import matplotlib
import networkx
import pytest
from matplotlib.figure import Figure

import wilnet
from tests.expected import raises_notice, warns_notice
from wilnet.output.style import journal_style, save


def result_with(name):
    return wilnet.predict(networkx.path_graph(4), {0: name, 3: "a_b & 5%"}, "lgc")


@pytest.fixture(autouse=True)
def small_pictures(monkeypatch):
    monkeypatch.setattr("wilnet.output.style.DOTS_PER_INCH", 30)


@pytest.mark.parametrize("ending", ["png", "pdf", "svg"])
def test_letters_that_the_font_lacks_draw_one_warning(tmp_path, ending):
    for _ in range(2):  # Matplotlib caches a text's layout
        with warns_notice("output.missing_letters", texts="'物理学'") as caught:
            wilnet.save(result_with("物理学"), tmp_path / f"picture.{ending}")
        assert len(caught) == 1 and (tmp_path / f"picture.{ending}").stat().st_size


def test_a_font_that_the_user_chose_fills_the_gaps(tmp_path):
    result = result_with("Ⓐ Ωя")  # of Matplotlib's own fonts, only STIX has the first letter
    with warns_notice("output.missing_letters"):
        wilnet.save(result, tmp_path / "boxes.png")
    for settings in ({"font.family": "STIXGeneral"}, {"font.sans-serif": ["STIXGeneral"]}):
        with matplotlib.rc_context(settings):
            wilnet.save(result, tmp_path / "letters.png")
        assert (tmp_path / "letters.png").read_bytes() != (tmp_path / "boxes.png").read_bytes()


def test_the_settings_of_the_user_change_nothing_and_stay(tmp_path):
    result = result_with("$x$")
    wilnet.save(result, tmp_path / "plain.png")
    with matplotlib.rc_context({"text.usetex": True, "savefig.facecolor": "black"}):
        wilnet.save(result, tmp_path / "other.png")
        assert matplotlib.rcParams["text.usetex"]
    assert (tmp_path / "other.png").read_bytes() == (tmp_path / "plain.png").read_bytes()


def test_a_style_that_asks_for_a_missing_latex_is_an_error(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with journal_style(), matplotlib.rc_context({"text.usetex": True}):
        figure = Figure()
        figure.suptitle("A title that LaTeX has never set")
        with raises_notice("output.latex_failed"):
            save(figure, tmp_path / "figure.png")
