"""The config's `focus`, `select` and `style`."""

import numpy as np
import pandas as pd
import pytest
import yaml

from tests.workflow.project import plan_of
from wilnet.study.config.loading import completed
from wilnet.study.config.schema import ConfigError
from wilnet.study.figures.material import Material
from wilnet.study.figures.restyling import restyle, styled
from wilnet.study.paper import curves
from wilnet.study.paper.catalogue import evidence
from wilnet.study.paper.claims import CLAIMS, Evidence
from wilnet.study.planning.settings import Settings
from wilnet.study.planning.targets import default_files, target_files


def plan(**changes):
    return plan_of(completed(changes))


def test_a_selection_keeps_the_tasks_of_what_it_names():
    whole = plan()
    part = plan(select={"methods": ["wil", "lgc_tuned"], "experiments": ["caltech", "tuned"]})
    assert {each.name: list(each.methods) for each in part.default_experiments} == {
        name: ["wil", "lgc_tuned"] for name in ("caltech", "tuned", "tuned_caltech")
    }
    assert Settings(part).evaluate("caltech", "wil") == Settings(whole).evaluate("caltech", "wil")
    assert not [file for file in default_files(part) if "predictions" in file or "toy" in file]


@pytest.mark.parametrize(
    ("select", "kept"),
    [
        (None, [1, 2, 3, 4, 5, 6, 7, 8]),
        ({"methods": ["wil", "lgc"]}, [3, 5]),
        ({"methods": ["wil", "lgc", "hmn", "parw", "camlp", "mad"]}, [1, 2, 3, 5, 8]),
        ({"experiments": ["caltech", "phase"]}, [6]),
    ],
)
def test_a_claim_is_judged_on_all_its_evidence_or_left_out(select, kept):
    found = Evidence(pd.DataFrame(), {}, methods={}, **evidence(plan(select=select).study))
    assert [n for n, claim in enumerate(CLAIMS, 1) if not claim.lacks(found)] == kept


def test_a_selection_narrows_the_benchmark_only_where_it_names_it():
    whole = plan(select={"experiments": ["caltech"]}).study.suites["benchmark"]
    assert (len(whole.experiments), whole.on_request) == (21, True)
    for methods, count in ((["auto", "lgc"], 2), (["auto", "hmn"], len(whole.methods))):
        assert len(plan(select={"methods": methods}).study.suites["benchmark"].methods) == count
    select = {"experiments": ["benchmark_texas"], "methods": ["auto", "ridge"]}
    (only,) = plan(select=select).default_experiments
    assert (only.name, list(only.methods)) == ("benchmark_texas", ["auto", "ridge"])


def test_without_wil_the_focus_is_the_first_method():
    assert plan(select={"methods": ["oracle", "mad"]}).study.focus == "mad"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"focus": "will"}, "'focus'.*Did you mean 'wil'"),
        ({"focus": "auto", "select": {"methods": ["wil"]}}, "leaves out the focus"),
        ({"select": {"experiments": ["caltec"]}}, "Did you mean 'caltech'"),
        ({"select": {"experiments": ["theory"]}}, "no scores to report"),
        ({"select": {"methods": "wil"}}, "a list of names"),
        ({"methods": {"wil": {"colour": "redd"}}}, "wil.colour.*Did you mean 'red'"),
        ({"methods": {"wil": {"marker": "round"}}}, "wil.marker"),
        ({"style": {"font": "No Such Font"}}, "style.font"),
        ({"style": {"matplotlib": "gplot"}}, "Did you mean 'ggplot'"),
        ({"style": {"formats": ["gif"]}}, "style.formats"),
        ({"style": {"size": "3.5"}}, "--configfile"),
    ],
)
def test_a_wrong_entry_is_named(changes, message):
    with pytest.raises(ConfigError, match=message):
        plan(**changes)


@pytest.mark.parametrize("name", ["comparison", "verify", "benchmark", "caltech_accuracy"])
def test_an_extra_keeps_a_name_that_is_also_built_in(name):
    study = plan(extras={name: {"sweeps": {"imbalance": [0]}}})
    assert study.figures[name].targets == (name,)
    assert f"results/tables/summary_{name}.tsv" in target_files(study, name)
    assert "results/tables/comparison.tsv" not in target_files(study, name)
    assert study.can_verify == (name != "verify")


def drawn(focus):
    changes = {"lgc": {"colour": "tab:red", "marker": "x", "line_style": "dotted"}}
    study = plan(focus=focus, methods=changes, select={"methods": ["wil", "lgc", "oracle"]})
    settings = Settings(study).figure("homogeneous_95_extended")
    keys = ("experiments", "methods", "axis_titles", "focus")
    material = Material(**{key: yaml.safe_load(settings[key]) for key in keys}, title="A")
    vars(material)["scores"] = pd.DataFrame(
        {"method": np.repeat(["wil", "lgc", "oracle"], 2), "value": [0, 0.2] * 3}
    ).assign(experiment="homogeneous_95", group="", sweep="imbalance", score=0.8, rho=0.5)
    return curves.simulation(material)


def test_the_focus_is_on_top_and_only_wil_has_a_panel_for_rho():
    assert [len(axes.lines) for axes in drawn(None).axes] == [3, 1]
    (axes,) = drawn("lgc").axes
    top = max(axes.lines, key=lambda line: line.get_zorder())
    assert (top.get_color(), top.get_marker(), top.get_linestyle()) == ("tab:red", "x", ":")


def test_a_style_sets_the_size_the_font_and_the_title():
    style = {"size": [3, 2], "font": "serif", "font_size": 6, "titles": False, "matplotlib": "bmh"}
    with styled(style):
        restyle(figure := drawn("lgc"), style)
    label = figure.axes[0].xaxis.label
    assert (label.get_fontsize(), label.get_family()) == (6, ["serif"])
    assert figure.get_size_inches().tolist() == [3, 2]
    assert not figure.get_suptitle() and len(figure.legends) == 1
    assert figure.axes[0].get_facecolor()[0] < 1


@pytest.mark.parametrize("name", ["leaderboard.tsv", "calibration.tsv", "comparison.tsv"])
def test_an_input_is_never_replaced_by_a_table_of_the_report(tmp_path, name):
    (path := tmp_path / "tables" / name).parent.mkdir()
    path.write_text("a\tb\n")
    with pytest.raises(ConfigError, match="would replace"):
        plan(results_dir=str(tmp_path), datasets={"mine": {"graph": str(path)}})
