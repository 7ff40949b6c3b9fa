"""Whatever wilnet wrote comes back as it was meant, however it has been handled and saved."""

import csv
import json
import warnings
from dataclasses import replace
from functools import cache
from itertools import count

import networkx
import numpy as np
import polars
import pytest
from hypothesis import given
from hypothesis import strategies as st

import wilnet
from tests.expected import raises_notice
from tests.helpers import labels_of, read, read_lists
from wilnet.data.targets import Classes, Numbers
from wilnet.options import InputOptions
from wilnet.output.files import table_of
from wilnet.readers import read_dataset

SIZE = 48
IDS = {"numbers": str, "handles": "@{}".format, "hashtags": "#tag{}".format}
CLASSES = {
    "words": ["cat", "dog", "émeu"],
    "numbers": ["0", "1", "2"],
    "headings": ["label", "set", "doubt"],
    "interval": ["low", "value", "high"],
    "awkward": ["=1+1", "a;b", "Law, Ethics"],
}
FORMATS = ("csv", "tsv", "csv.gz", "xlsx", "parquet", "feather", "json")
NUMBERS = count()


def group_of(number):
    return number * 3 // SIZE


@cache
def edges(ids):
    """Three groups, and two nodes that no label reaches."""
    graph = networkx.planted_partition_graph(3, SIZE // 3, 0.35, 0.06, seed=1)
    graph.add_edge(SIZE, SIZE + 1)
    return networkx.to_pandas_edgelist(graph).map(IDS[ids])


def truth_of(task, ids, classes):
    names = CLASSES[classes]
    answer = {
        "classes": lambda n: names[group_of(n)],
        "labels": lambda n: [names[group_of(n)], *[names[0]] * (n % 4 == 0 < group_of(n))],
        "numbers": lambda n: 1000 * group_of(n) + n / 8,
    }[task]
    return {IDS[ids](n): answer(n) for n in range(SIZE)}


def known_of(task, ids, classes):
    known = dict(list(truth_of(task, ids, classes).items())[::3])
    return known | {IDS[ids](3): []} if task == "labels" else known


@cache
def result_of(task, ids, classes, has_options):
    known, chosen = known_of(task, ids, classes), [IDS[ids](n) for n in range(SIZE)]
    options = {"only": chosen} if has_options else {}
    if task == "numbers":
        return wilnet.estimate(edges(ids), known, **options)
    options |= {"objective": "balanced"} if has_options else {}
    if task == "labels":
        return wilnet.predict(edges(ids), known, multilabel=True, **options)
    return wilnet.predict(edges(ids), known, "ridge", coverage=0.7 * has_options or None, **options)


def as_spreadsheet(table, path):
    """Semicolons, decimal commas, a byte-order mark and a title, as Excel saves it in Germany."""
    text = table.to_csv(sep=";", decimal=",", index=False, lineterminator="\r\n")
    path.write_bytes(f"Checked in May{';' * (table.shape[1] - 1)}\r\n{text}".encode("utf-8-sig"))


def saved(table, way, folder):
    """Return the table as a file or a frame."""
    path = folder / f"{next(NUMBERS)}.{way if way in FORMATS else 'csv'}"
    if way in FORMATS:
        wilnet.save(table, path)
    elif way == "spreadsheet":
        as_spreadsheet(table, path)
    elif way == "with row numbers":
        table.to_csv(path, quoting=csv.QUOTE_NONNUMERIC)
    elif way == "polars":
        return polars.from_pandas(table)
    else:
        return table.set_index("node") if way == "indexed" else table
    return path


def handled(table, steps, seed):
    generator, table = np.random.default_rng(seed), table.copy()
    for step in steps:
        if step == "sort":
            table = table.iloc[generator.permutation(len(table))]
        elif step == "annotator":
            table["labelled_by"] = "ann"
        elif step == "notes":
            table.insert(0, "notes", generator.choice(["", "", "see; also, this"], len(table)))
        elif step == "flag":
            table["checked"] = generator.integers(2, size=len(table))
        elif step == "capitals":
            marker = "status" if "status" in table else "sampling"
            table[marker] = table[marker].astype(str).str.title()
    return table


FILES = st.sampled_from([*FORMATS, "spreadsheet", "with row numbers"])
WAYS = FILES | st.sampled_from(["pandas", "indexed", "polars"])
ADDITIONS = ("annotator", "notes", "flag")
STEPS = st.lists(st.sampled_from(["sort", "capitals", *ADDITIONS]), unique=True)
CASES = st.sampled_from(
    [
        ("classes", "numbers", "numbers", True),
        ("classes", "handles", "awkward", True),
        ("classes", "hashtags", "headings", True),
        ("classes", "numbers", "interval", False),
        ("labels", "handles", "awkward", False),
        ("labels", "numbers", "numbers", True),
        ("numbers", "hashtags", "words", True),
    ]
)


@pytest.fixture(autouse=True)
def _strict():
    """Only the small test network's own warnings are expected."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "There is no column `doubt`|.*random sample|.*coverage")
        yield


@cache
def table_for(case):
    task, _, classes, has_options = case
    result = result_of(*case)
    if not has_options:
        return result.to_frame()
    top = 5 if task == "numbers" else {CLASSES[classes][1]: 5}
    result = replace(result, shortlist_lengths={None: top} if task == "numbers" else top)
    return result.to_frame(doubt=True, novelty=True, reasons=True)


def known_in(task, ids, source):
    options = InputOptions(multilabel=task == "labels")
    network = read_dataset(edges(ids), source, options, Numbers if task == "numbers" else Classes)
    rows = np.flatnonzero(network.target.is_known)
    assert len(network.nodes) == SIZE + 2
    if task == "numbers":
        return dict(zip(network.nodes[rows], network.target.values[rows], strict=True))
    if task == "classes":
        return labels_of(network)
    flags = network.target.matrix.toarray()
    return {network.nodes[row]: {*network.class_names[flags[row]]} for row in rows}


@given(CASES, STEPS, WAYS, st.integers(0, 99))
def test_predictions_give_back_what_was_known(tmp_path, case, steps, way, seed):
    task, ids, classes, _ = case
    source = saved(handled(table_for(case), steps, seed), way, tmp_path)
    known = known_of(task, ids, classes)
    expected = {node: {*each} for node, each in known.items()} if task == "labels" else known
    assert known_in(task, ids, source) == expected


@given(CASES, STEPS, FILES, st.integers(0, 99))
def test_predictions_score_as_their_result(cli, tmp_path, case, steps, way, seed):
    truth = truth_of(*case[:3])
    (path := tmp_path / "truth.json").write_text(
        json.dumps([{"id": node, "answer": answer} for node, answer in truth.items()])
    )
    table = saved(handled(table_for(case), steps, seed), way, tmp_path)
    outcome = cli("score", table, "--truth", path, "--json")
    assert outcome.status == 0 and "Warning" not in outcome.err, outcome.err
    scores = {name: value for name, value in json.loads(outcome.out).items() if value is not None}
    expected = result_of(*case).score(truth)
    assert ("coverage" in scores) == ("coverage" in expected)
    assert scores == pytest.approx(expected[[*scores]].to_dict(), abs=1e-3, rel=1e-3)


@cache
def suggestion(ids):
    table = wilnet.suggest(edges(ids), count=12, random=4, only=[*map(IDS[ids], range(SIZE))])
    return table_of(table).rename(columns={"label": "species"})


@given(st.sampled_from([*IDS]), st.sampled_from([*CLASSES]), STEPS, WAYS, st.integers(0, 99))
def test_suggestions_give_back_what_was_filled_in(tmp_path, ids, classes, steps, way, seed):
    table, truth = suggestion(ids).copy(), truth_of("classes", ids, classes)
    table["species"] = table["node"].map(truth).where(table.index != 5)
    source = saved(handled(table, steps, seed), way, tmp_path)
    if way == "indexed" and "notes" in steps:  # which then stands where the answers did
        with raises_notice("own_tables.ambiguous_answers") as caught:
            read(edges(ids), source)
        assert caught.value.notice.facts["columns"][:2] == ["notes", "species"]
        return
    network = read(edges(ids), source)
    filled = table.dropna()
    assert labels_of(network) == dict(zip(filled["node"], filled["species"], strict=True))
    assert {*network.nodes[network.is_active]} == {*filled["node"][:7]}


@cache
def ranking(ids):
    lists = {"first": [*map(IDS[ids], (0, 1, 2))], "last": [*map(IDS[ids], (40, 41, 42))]}
    return table_of(wilnet.rank(edges(ids), lists), reasons=True)


@given(st.sampled_from(["numbers", "handles"]), st.booleans(), WAYS)
def test_a_ranking_gives_back_the_rows_that_were_marked(tmp_path, ids, is_sorted, way):
    table = ranking(ids).assign(confirmed=lambda t: np.where(t["rank"] < 4, "yes", "no"))
    source = saved(handled(table, ["sort"] * is_sorted, 0), way, tmp_path)
    network, lists = read_lists(
        edges(ids),
        source,
    )
    assert {*network.nodes[lists[None].nodes]} == {*table["node"][table["rank"] < 4]}
    with raises_notice("own_tables.ambiguous_added_answers", noun="classes"):
        read(edges(ids), source)


@given(CASES | st.sampled_from([suggestion, ranking]), STEPS, FILES, st.integers(0, 99))
def test_only_a_table_without_additions_is_written_over(tmp_path, case, steps, way, seed):
    table = case("handles") if callable(case) else table_for(case)
    steps = [step for step in steps if step != "capitals" or "rank" not in table]
    path = saved(handled(table, steps, seed), way, tmp_path)
    before = path.read_bytes()
    if {*steps} & {*ADDITIONS}:
        with raises_notice("output.worked_on"):
            wilnet.save(table, path)
        assert path.read_bytes() == before
    else:
        wilnet.save(table.head(2), path)
        assert path.read_bytes() != before
