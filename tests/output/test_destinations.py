"""No output replaces an input with something else, or holds one format under another's name."""

import os
import pickle
import shutil

import pandas as pd
import pytest
from PIL import Image

import wilnet
from tests.expected import raises_notice, warns_notice
from tests.real_data import ROOT
from tests.tiers import quick_only
from tests.workflow.project import plan_of
from wilnet.study.config.schema import load_yaml

TASKS = {
    "predict": ("--labels", "known.csv", {"method": "wil"}),
    "estimate": ("--values", "citations.csv", {}),
    "rank": ("--members", "members.txt", {}),
    "compare": ("--labels", "known.csv", {"methods": "wil"}),
}
STARTS = {"png": b"\x89PNG", "pdf": b"%PDF", "svg": b"<?xml", "tex": b"\\begin{tabular}"}


@pytest.fixture(autouse=True)
def example(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "resources/example", tmp_path / "example"))


def result_of(task, **options):
    _, file, own = TASKS[task]
    return getattr(wilnet, task)("edges.csv", file, **own, **options)


def command(task):
    flag, file, own = TASKS[task]
    return [task, "edges.csv", flag, file, *["-m", "wil"] * bool(own)]


def content(path):
    with open(path, "rb") as file:
        return file.read()


@pytest.mark.parametrize("task", TASKS)
def test_no_input_is_replaced_under_any_name(cli, task):
    os.symlink("edges.csv", "link.csv")
    os.link("edges.csv", "twin.csv")
    result = result_of(task, features="features.csv")
    others = [pickle.loads(pickle.dumps(result))]
    others.append(result.head(3) if isinstance(result, pd.DataFrame) else result.to_frame())
    others += [result.probabilities] if task == "predict" else []
    for path in ("./edges.csv", "link.csv", "twin.csv", TASKS[task][1], "features.csv"):
        before = content(path)
        for each in (result, *others):
            with raises_notice("output.is_an_input"):
                wilnet.save(each, path)
        outcome = cli(*command(task), "--features", "features.csv", "-o", path)
        assert (outcome.status, content(path)) == (2, before)


@pytest.mark.parametrize("spelling", ["out/predictions/mine.csv", "out/tables/datasets.tsv"])
def test_nor_does_the_study(spelling):
    os.makedirs(os.path.dirname(spelling))
    shutil.copy("known.csv", spelling)
    entry = {"graph": "edges.csv", "labels": os.path.abspath(spelling)}
    config = load_yaml(ROOT / "config.yaml") | {"results_dir": "out"}
    with pytest.raises(wilnet.WilnetError, match=r"predictions\.mine\.labels.*would replace"):
        plan_of(config | {"predictions": {"mine": entry}})
    if "mine" in spelling:
        assert (
            plan_of(config | {"predictions": {"next": entry}}).study.predictions["next"].known_files
        )


@pytest.mark.parametrize("task", quick_only(TASKS, "predict", "compare"))
def test_an_ending_gets_its_format_or_a_refusal(cli, task):
    result = result_of(task)
    for ending, start in STARTS.items():
        if task == "compare" and ending != "tex":
            with raises_notice("output.wrong_format", what="this result"):
                wilnet.save(result, f"x.{ending}")
        else:
            wilnet.save(result, f"x.{ending}")
            assert content(f"x.{ending}").startswith(start)
    refused = ("xls", "gml", "ods.gz", "h5ad", "docx", "rds", "tar.gz", "csv.zst", "png.gz", "bmp")
    for ending in refused:
        with pytest.raises(wilnet.WilnetError):
            wilnet.save(result, f"y.{ending}")
        assert cli(*command(task), "-o", f"y.{ending}").status == 2
        assert not os.path.exists(f"y.{ending}")
    assert cli(*command(task), "-o", "z.tex").status == 0
    assert content("z.tex").count(b"rule\n") == 3


def test_the_command_draws_what_output_names(cli):
    assert cli(*command("predict"), "-o", "x.JPEG").status == 0
    with Image.open("x.JPEG") as picture:
        assert picture.format == "JPEG"


@pytest.mark.parametrize("name", ["edges.tsv.csv", "a.tsv.txt", "x.txt", "x", "run.2", "x.dat"])
def test_the_last_ending_decides_and_a_plain_one_gets_csv(name):
    wilnet.save(result_of("predict"), name)
    assert content(name).startswith(b"node,label,")


def test_an_unknown_ending_gets_csv_and_a_warning():
    with warns_notice("output.unknown_ending"):
        wilnet.save(result_of("predict"), "x.mine")


def test_latex_keeps_names_and_leaves_gaps_blank():
    edges = pd.DataFrame({"source": ["*a_1", "b", "x"], "target": ["b", "c", "y"]})
    wilnet.save(wilnet.predict(edges, {"*a_1": "50%", "c": "R&D"}, "wil"), "x.tex")
    rows = content("x.tex").decode().splitlines()
    assert r"{*}a\_1 & 50\% & known & 1.000 & 1.000 & 0.000 \\" in rows
    assert r"x &  & unreachable & 0.500 & 0.500 & 0.500 \\" in rows


def test_a_report_leads_with_the_best_however_the_ranking_was_sorted():
    ranked = result_of("rank")
    wilnet.save(ranked.sort_index(), "r.html")
    leaders = ", ".join(f"&#39;{node}&#39;" for node in ranked.index[:3])
    assert f"led by {leaders}" in content("r.html").decode()
