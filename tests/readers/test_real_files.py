"""Files as they are published, each with a trap for readers."""

import json

import pytest

from tests.helpers import read

CASES = {
    "email": (
        "snap_email_eu_core",
        "email-Eu-core.txt",
        "email-Eu-core-department-labels.txt",
        None,
        (1005, 16064, 42, 1005),
    ),
    "grqc": ("snap_comments_ca_grqc", "CA-GrQc.txt", None, None, (5242, 14484, 0, 0)),
    "cora": ("cora_openne", "cora_edgelist.txt", "cora_labels.txt", None, (2708, 5278, 7, 2708)),
    "sherlock": ("gephi_csv_sherlock", "edges.csv", "nodes.csv", "Role Type", (17, 30, 6, 17)),
    "airports": ("semicolon_airports", "Edges.csv", "Nodes.csv", "status", (3281, 19023, 1, 3281)),
    "football": ("gml_football", "football.gml", None, None, (115, 613, 12, 115)),
    "polbooks": ("gml_polbooks", "polbooks.gml", None, "value", (105, 441, 3, 105)),
    "got": ("graphml_got_cytoscape", "got.graphml", None, "house", (84, 202, 22, 61)),
    "miserables": (
        "gexf_miserables",
        "miserables.gexf",
        None,
        "modularity_class",
        (77, 254, 6, 77),
    ),
    "pajek": ("pajek_gd00a", "a.net", "a.clu", None, (100, 186, 3, 100)),
    "celegans": ("mtx_single_percent", "bio-celegans.mtx", None, None, (453, 2025, 0, 0)),
    "seventh": (
        "konect_seventh",
        "out.moreno_seventh_seventh",
        "ent.moreno_seventh_seventh.student.gender",
        None,
        (29, 250, 2, 29),
    ),
    "galactose": ("sif_galfiltered", "galFiltered.sif", None, None, (330, 358, 0, 0)),
    "string": (
        "string_tsv",
        "string_interactions.tsv",
        "seed_protein_list_single_function.txt",
        None,
        (101, 3561, 1, 5),
    ),
    "polblogs": ("npz_polblogs", "polblogs.npz", None, None, (1490, 16715, 2, 1490)),
}


@pytest.fixture
def arguments(real_file, case):
    folder, graph, labels, column, _ = CASES[case]
    found = [real_file(f"{folder}/{graph}")]
    found += ["--labels", real_file(f"{folder}/{labels}")] if labels else []
    return found + (["--label-column", column] if column else [])


@pytest.mark.parametrize("case", CASES)
def test_counts(cli, arguments, case):
    facts = json.loads(cli("inspect", *arguments, "--json").out)
    assert tuple(facts[key] for key in ("nodes", "edges", "classes", "labelled")) == CASES[case][-1]


@pytest.mark.parametrize(
    ("case", "fact"),
    [
        ("email", "19 isolated"),
        ("grqc", "14,484 edges listed in both directions"),
        ("cora", "78 components"),
        ("sherlock", "weights from 'Weight'"),
        ("string", "weights from 'combined_score'"),
        ("seventh", "250 weighted edges"),
    ],
)
def test_traps(cli, arguments, fact):
    assert fact in cli("inspect", *arguments).out


@pytest.mark.parametrize("case", ["airports", "string"])
def test_one_class_is_refused(cli, arguments):
    outcome = cli("predict", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert "only one class" in outcome.err


@pytest.mark.parametrize(
    ("case", "candidate"), [("sherlock", "'Citizenship'"), ("got", "'status'")]
)
def test_an_ambiguous_class_is_not_guessed(cli, arguments, candidate):
    outcome = cli("predict", *arguments[:-2])
    assert outcome.status == 2
    assert all(word in outcome.err for word in (candidate, arguments[-1], "--label-column"))


@pytest.mark.parametrize("case", ["got"])
def test_classes_of_one_member(cli, arguments):
    assert cli("predict", *arguments).out.count(",predicted,") == 23


TASKS = {
    "cora": (["cora.npz"], (2708, 7)),
    "acm": (["acm.zip", "acm.zip"], (3025, 3)),
    "chameleon": (["chameleon_filtered_directed.npz"], (890, 5)),
    "actor": (["actor.npz"], (7600, 5)),
    "texas": (["texas.npz"], (183, 5)),
    "minesweeper": (["minesweeper.npz"], (10000, 2)),
    "twitch": (["DE_edges.csv", "DE_target.csv", "mature"], (9498, 2)),
    "facebook": (["facebook_edges.csv", "facebook_target.csv", "page_type"], (22470, 4)),
    "brazil": (["brazil-airports.edgelist", "labels-brazil-airports.txt"], (131, 4)),
    "usa": (["usa-airports.edgelist", "labels-usa-airports.txt"], (1190, 4)),
    "wiki": (["Wiki_edgelist.txt", "Wiki_category.txt"], (2405, 17)),
    "adjnoun": (["adjnoun.gml"], (112, 2)),
    "cornell": (["Cornell5.mat", None, "gender"], (18660, 2)),
    "github": (["git_edges.csv", "git_target.csv"], (37700, 2)),
    "pubmed": (["pubmed_graph_edges.txt", "pubmed_tags.txt"], (19717, 3)),
    "countries": (["as.edges", "as.clusters"], (23752, 176)),
}


@pytest.mark.parametrize("task", TASKS)
def test_published_tasks(real_file, task):
    (graph, labels, column, *_), counts = [*TASKS[task][0], None, None], TASKS[task][1]
    network = read(real_file(graph), labels and real_file(labels), label_column=column)
    assert (len(network.nodes), len(network.class_names)) == counts


def test_years_with_twenty_members(real_file):
    network = read(real_file("JohnsHopkins55.mat"), label_column="year")
    assert (len(network.nodes), (network.target.known.counts >= 20).sum()) == (5180, 8)


def test_the_graphs_of_the_multi_label_tasks(real_file):
    assert len(read(real_file("PPI.ungraph")).nodes) == 3890
