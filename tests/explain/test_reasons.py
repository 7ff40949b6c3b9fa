"""Reasons are true of the input, and name what the answer was drawn from."""

import networkx
import numpy as np
import pandas as pd
import pytest

import wilnet
from tests.facts import Input
from tests.multiplex import multiplex

pytestmark = pytest.mark.filterwarnings("ignore::wilnet.WilnetWarning")
NODES, NAMES = 300, np.array(["a", "b", "c"])


def simple(edges):
    ends = np.sort(edges[["source", "target"]], axis=1)
    keys = pd.DataFrame(ends, edges.index).assign(kind=edges.get("kind", 0))
    return edges[~keys.duplicated().to_numpy() & (ends[:, 0] != ends[:, 1])]


def communities(agreement, classes=3, degree=6.0):
    edges, truth = multiplex([agreement], 0, nodes=NODES, classes=classes, degree=degree)
    edges = simple(edges.drop(columns="kind"))
    return edges, truth[np.unique(edges)].map(dict(enumerate(NAMES)))


def unrelated():
    """A network in which every node has edges, and they tell nothing."""
    graph = networkx.barabasi_albert_graph(NODES, 2, seed=0)
    return networkx.to_pandas_edgelist(graph)


def checked(result, edges, **options):
    """Check every fact for and against every answer, and count those of each form."""
    if isinstance(result, wilnet.Estimation):
        answers = result.values.to_dict()
    else:
        answers = {
            node: {*label} if isinstance(label, list) else {label}
            for node, label in result.labels.items()
        }
    data = Input(edges, result.status.index[result.status == "known"], answers, **options)
    explainer = result.explainer
    nodes = explainer.predicted
    pairs = zip(explainer.facts(nodes, 3), explainer.objections(nodes), strict=True)
    for node, (facts, objections) in zip(explainer.ids[nodes], pairs, strict=True):
        assert facts
        for fact in facts + objections:
            data.check(node, fact)
    return data.forms


def leads(result, pattern):
    """The share of the reasons whose first fact has this pattern."""
    return result.reasons.str.split("; ").str[0].str.contains(pattern).mean()


def test_the_check_notices_a_false_fact():
    edges = pd.DataFrame({"source": [0, 0, 0], "target": [1, 2, 3]})
    data = Input(edges, [1, 2, 3], {0: {"a"}, 1: {"a"}, 2: {"a"}, 3: {"b"}})
    data.check(0, "2 of its 3 known neighbours are 'a'")
    for fact in (
        "all 3 of its known neighbours are 'a'",
        "2 of its 4 known neighbours are 'a'",
        "it has 3 neighbours (typical is 2)",
        "it looks like an 'a'",
    ):
        with pytest.raises(AssertionError):
            data.check(0, fact)


def test_in_communities_the_neighbours_of_its_own_class_are_counted():
    edges, truth = communities(0.85)
    result = wilnet.predict(edges, truth[::4])
    assert checked(result, edges)["class_counts"] > NODES
    assert leads(result, "neighbours? (?:is|are) |only edge|with repeats") > 0.95
    is_own = [f"'{result.labels[node]}'" in text for node, text in result.reasons.items()]
    assert np.mean(is_own) > 0.95
    why = result.explain(result.reasons.index[0])
    assert why.lines[1] == f"Why: {'; '.join(why.facts)}."
    assert why.facts[0] in result.reasons.iloc[0]


def test_where_unlike_classes_link_the_reason_says_what_is_typical():
    edges, truth = communities(0.05, classes=2)
    result = wilnet.predict(edges, truth[::4])
    checked(result, edges)
    said = result.reasons[result.labels == "a"]
    assert said.str.contains(r"'b' \(typical is \d+% for 'a' and \d+% for 'b'\)").mean() > 0.85


def test_a_bad_rating_is_the_reason_and_not_the_honest_rater():
    generator = np.random.default_rng(0)
    truth = pd.Series(np.where(generator.random(NODES) < 0.3, "fraud", "honest"))
    edges = networkx.to_pandas_edgelist(networkx.gnm_random_graph(NODES, 900, 0, directed=True))
    edges = edges[truth[edges["source"]].to_numpy() == "honest"]
    signs = np.where(truth[edges["target"]] == "fraud", -1, 1)
    edges = edges.assign(weight=signs * generator.integers(1, 6, len(edges)))
    edges.loc[-1] = edges["source"].iloc[0], 999, -2
    truth = truth[truth.index.isin(edges[["source", "target"]].stack())]
    known = truth[(truth.index % 3 == 0) | (truth.index == edges["source"].iloc[0])]
    result = wilnet.predict(edges, known, signed=True, directed=True)
    assert {"only_edge", "weight", "kind_share"} <= {*checked(result, edges, directed=True)}
    rater = edges["source"].iloc[0]
    assert result.labels[999] == "fraud"
    assert result.reasons[999].startswith(
        f"its only edge is from '{rater}' (known to be 'honest'), with weight -2"
    )


def test_the_kind_of_edge_that_tells_is_named():
    edges, truth = multiplex([0.33, 0.95], 0, nodes=NODES, degree=5.0)
    edges = simple(edges)
    result = wilnet.predict(edges, truth[::3].map(dict(enumerate(NAMES))), edge_type_column="kind")
    checked(result, edges)
    assert leads(result, "by 'k1' edges") > 0.75 > 0.05 > leads(result, "by 'k0' edges")


def test_where_degree_tells_it_is_the_reason():
    edges = unrelated()
    degrees = edges.stack().value_counts().sort_index()
    result = wilnet.predict(edges, (degrees > 3).map({True: "hub", False: "leaf"})[::3])
    checked(result, edges)
    hubs = result.reasons[result.labels == "hub"]
    assert hubs.str.match(r"it has \d+ neighbours \(typical is 3\)").mean() > 0.8


def table(generator):
    words = [" ".join(f"w{i}" for i in generator.integers(40, size=6)) for _ in range(NODES)]
    return pd.DataFrame(
        {
            "amount": generator.lognormal(4, 1, NODES).round(2),
            "noise": generator.normal(size=NODES).round(3),
            "shop": generator.choice(["north", "south", "east"], NODES),
            "opened": pd.Timestamp("2020") + pd.to_timedelta(generator.permutation(NODES), "D"),
            "verified": generator.random(NODES) < 0.4,
            "note": words,
        }
    )


@pytest.mark.parametrize(
    ("rule", "fact"),
    [
        (lambda f: f["amount"] > 80, r"its 'amount' is [\d,.]+ \(typical is"),
        (lambda f: f["amount"].isna(), "its 'amount' is missing"),
        (lambda f: f["shop"] == "east", "its 'shop' is 'east'"),
        (lambda f: f["opened"] > "2020-08", "its 'opened' is 2020-"),
        (lambda f: f["verified"], "its 'verified' is true"),
        (lambda f: f["note"].str.contains(r"\bw[12]\b"), "its 'note' has the word 'w[12]'"),
    ],
)
def test_the_feature_that_decides_is_stated(rule, fact):
    edges, features = unrelated(), table(np.random.default_rng(0))
    features.loc[features.index % 5 == 1, "amount"] = np.nan
    truth = rule(features).map({True: "yes_", False: "no_"}).rename("class")
    result = wilnet.predict(edges, truth.sample(200, random_state=0), "ridge", features=features)
    checked(result, edges, features=features)
    assert result.reasons[result.labels == "yes_"].str.match(fact).mean() > 0.8


def test_an_embedding_is_stated_by_the_nearest_known_nodes():
    generator, edges = np.random.default_rng(0), unrelated()
    truth = generator.integers(3, size=NODES)
    vectors = generator.normal(size=(3, 40))[truth] + generator.normal(size=(NODES, 40))
    result = wilnet.predict(edges, pd.Series(NAMES[truth])[::4], features=vectors)
    checked(result, edges, vectors=vectors)
    assert leads(result, "known nodes nearest to it in 'matrix'") > 0.8


@pytest.mark.slow
@pytest.mark.parametrize("cause", ["neighbours' feature", "community"])
def test_an_estimate_is_explained_by_its_cause(cause):
    generator = np.random.default_rng(0)
    (edges, truth), features = communities(0.95, degree=8.0), table(generator).iloc[:, :3]
    both = pd.concat([edges, edges.set_axis(["target", "source"], axis=1)])
    around = features["noise"][both["target"]].groupby(both["source"].to_numpy()).mean()
    values, fact = {
        "neighbours' feature": (50 + 20 * around, "its neighbours' mean 'noise' is"),
        "community": (truth.map({"a": 10, "b": 20, "c": 40}), "average|has the value"),
    }[cause]
    values = (values + 0.2 * values.std() * generator.normal(size=len(values))).round(2)
    found = wilnet.estimate(edges, values[::3].rename("value"), features=features)
    checked(found, edges, features=features)
    assert leads(found, fact) > 0.7


def test_each_of_several_labels_has_its_reason():
    edges, truth = communities(0.9, degree=8.0)
    labels = truth.map({"a": ["a"], "b": ["b", "x"], "c": ["c", "x"]})
    result = wilnet.predict(edges, labels[::3], multilabel=True)
    likely = {n: {*row.index[row > 0.5]} for n, row in result.probabilities.iterrows()}
    data = Input(edges, labels.index[::3], likely)
    for node, text in result.reasons.items():
        parts = dict(part.removeprefix("for ").split(", ", 1) for part in text.split("; "))
        assert {name.strip("'") for name in parts} >= likely[node]
        for fact in ", and ".join(parts.values()).split(", and "):
            if not fact.startswith(("the answer", "the evidence")) and not fact.endswith(
                "nodes have it"
            ):
                data.check(node, fact)
    assert data.forms["class_counts"] > NODES


def test_with_two_modes_the_nodes_that_share_a_neighbour_are_counted():
    generator = np.random.default_rng(0)
    films = generator.integers(90, size=600)
    users = 3 * generator.integers(40, size=600) + (films + (generator.random(600) < 0.1)) % 3
    edges = pd.DataFrame({"film": films, "user": users}).drop_duplicates()
    known = pd.Series(NAMES[np.arange(90) % 3]).rename_axis("film")[:30]
    result = wilnet.predict(edges, known, two_mode=True)
    ends = pd.DataFrame({"source": edges["film"], "target": "user " + edges["user"].astype(str)})
    checked(result, ends)
    assert leads(result, "share some 'user' with it") > 0.85


def test_on_noise_a_common_class_is_put_down_to_being_common():
    edges = unrelated()
    truth = pd.Series(np.where(np.random.default_rng(0).random(NODES) < 0.85, "a", "b"))
    result = wilnet.predict(edges, truth[::2], "ridge")
    checked(result, edges)
    assert leads(result, r"^\d+% of the known nodes are 'a'") > 0.85


def test_a_ranking_counts_the_members_around_each_candidate():
    edges, truth = communities(0.9)
    lists = {name: truth.index[truth == name][:30].tolist() for name in "ab"}
    ranked = wilnet.rank(edges, lists)
    reasons = ranked.reasons
    for name, members in lists.items():
        own = reasons[(ranked["list"] == name).to_numpy()]
        data = Input(
            edges, members, {n: {"member"} if n in members else {*()} for n in truth.index}
        )
        for node, text in own.items():
            for fact in text.split("; "):
                data.check(node, fact)
        assert own[:20].str.contains("(?:is a|are|\\(a) member").all()
        assert own[-20:].str.contains("none of|neither of|no member|not a member").mean() > 0.8
    assert ranked.head(3).reasons.equals(reasons.head(3))
