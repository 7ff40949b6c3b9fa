"""A number for each node."""

import pickle

import networkx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import r2_score, roc_auc_score

import wilnet
from tests.expected import raises_notice, warns_notice
from tests.numeric_fields import KINDS, noise, skewed, smooth
from tests.real_data import ROOT
from wilnet.graph import from_matrix
from wilnet.known import Values
from wilnet.methods.auto.tasks.values import estimate_values
from wilnet.notices import Option

EXAMPLE = ROOT / "resources/example"


def some(count, nodes=1200, seed=0):
    return np.sort(np.random.default_rng(seed).choice(nodes, count, replace=False))


def estimate(matrix, values, nodes, **options):
    found = wilnet.estimate(matrix, pd.Series(values[nodes], nodes), **options)
    return found, (found.status == "predicted").to_numpy()


def covered(found, truth):
    return ((found.intervals["low"] <= truth) & (truth <= found.intervals["high"])).to_numpy()


def said(found):
    return str(found.summary())


@pytest.mark.parametrize(("kind", "least"), [("alike", 0.68), ("unlike", 0.65), ("noise", -0.03)])
def test_it_learns_what_there_is_and_knows_its_error(kind, least):
    """Told the true covariance, kriging has 0.79 and 0.75."""
    matrix, truth = KINDS[kind](0)
    found, hidden = estimate(matrix, truth, some(300))
    assert r2_score(truth[hidden], found.values[hidden]) > least
    assert 0.86 < covered(found, truth)[hidden].mean() < 0.96
    _, low, high = found.expected_error
    assert low < np.abs(found.values - truth)[hidden].mean() < high
    assert ("do not show that the network adds anything" in said(found)) == (kind == "noise")
    assert ("neighbours tending to have opposite values" in said(found)) == (kind == "unlike")


@pytest.mark.slow
def test_twenty_values_are_enough():
    runs = []
    for seed in range(4):
        matrix, truth = smooth(seed, 300)
        found, hidden = estimate(matrix, truth, some(20, 300, seed))
        runs.append(
            [r2_score(truth[hidden], found.values[hidden]), covered(found, truth)[hidden].mean()]
        )
    r2, coverage = np.mean(runs, axis=0)
    assert (r2 > 0.2, coverage > 0.84) == (True, True), runs


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "factor", "shift"), [("alike", 1e-9, 0), ("skewed", 1.8, 32), ("counts", 1e6, -1e9)]
)
def test_changing_the_unit_changes_only_the_unit(kind, factor, shift):
    matrix, truth = KINDS[kind](1, 400)
    first, second = (estimate(matrix, y, some(60, 400))[0] for y in (truth, factor * truth + shift))
    for ours, theirs in ((first.values, second.values), (first.intervals, second.intervals)):
        np.testing.assert_allclose((theirs - shift) / factor, ours, 1e-3, 1e-3 * truth.std())
    assert second.r2 == pytest.approx(first.r2, abs=1e-3)


@pytest.mark.slow
def test_skewed_values_need_no_logarithm():
    matrix, truth = skewed(1)
    found, hidden = estimate(matrix, truth, some(300))
    by_hand, _ = estimate(matrix, np.log(truth), some(300))
    scores = [
        r2_score(np.log(truth[hidden]), v[hidden]) for v in (np.log(found.values), by_hand.values)
    ]
    assert scores[0] > scores[1] - 0.03
    assert found.intervals["low"].min() > 0
    assert "logarithmic scale" in said(found)
    assert ("long tail" in said(found), "long tail" in said(by_hand)) == (True, False)


@pytest.mark.slow
def test_wild_values_are_doubted_kept_as_given_and_do_no_harm():
    matrix, truth = smooth(1)
    nodes, given = some(300), truth.copy()
    given[nodes[:6]] = [900, -4000, 1e6, 55, 70, -120]
    found, hidden = estimate(matrix, given, nodes)
    clean, _ = estimate(matrix, truth, nodes)
    scores = [r2_score(truth[hidden], each.values[hidden]) for each in (found, clean)]
    assert scores[0] > scores[1] - 0.02
    assert found.values[nodes].tolist() == given[nodes].tolist()
    assert set(found.doubt.index[:6]) == set(nodes[:6])
    assert found.expected_error.estimate == pytest.approx(clean.expected_error.estimate, rel=0.15)
    assert "with nothing to explain it: 6 nodes" in said(found)


@pytest.mark.slow
def test_extreme_values_that_the_network_explains_are_not_wild():
    sample = wilnet.pdcbm(1200, (0.95, 0.05), mean_degree=14, out_in_ratio=0.01, seed=0)
    truth = 30.0 * sample.classes + np.random.default_rng(0).standard_normal(1200)
    found, hidden = estimate(sample.adjacency, truth, some(400))
    assert r2_score(truth[hidden], found.values[hidden]) > 0.7


def test_doubt_finds_swapped_values():
    matrix, truth = smooth(1, noise=0.1)
    nodes, given = some(400), truth.copy()
    given[nodes[:20]] = truth[nodes[:20]] - 2 * np.sign(truth[nodes[:20]])
    doubt = estimate(matrix, given, nodes)[0].doubt
    assert roc_auc_score(doubt.index.isin(nodes[:20]), doubt) > 0.95


@pytest.mark.slow
@pytest.mark.parametrize(("marker", "count"), [(-999, 1), (-1, 1), (-9999, 10), (99_999_999, 3)])
def test_a_marker_among_skewed_values_is_doubted_most(marker, count):
    matrix, signal = smooth(1)
    nodes, incomes = some(100), 20_000 * np.exp(0.7 * signal)
    incomes[nodes[:count]] = marker
    with warns_notice("values.marker_as_value", option=Option("unknown", [str(marker)])):
        doubt = estimate(matrix, incomes, nodes)[0].doubt
    assert set(doubt.index[:count]) == set(nodes[:count])
    assert doubt.iloc[count - 1] > 0.5


@pytest.mark.slow
def test_intervals_are_wider_where_the_noise_is():
    matrix, signal = smooth(0, noise=0)
    generator = np.random.default_rng(5)
    risk = generator.random(1200)
    truth = signal + (0.1 + 1.5 * risk**2) * generator.standard_normal(1200)
    found, hidden = estimate(matrix, truth, some(500), features=risk)
    widths, is_covered = np.diff(found.intervals)[:, 0], covered(found, truth)
    assert widths[hidden & (risk > 0.7)].mean() > 1.5 * widths[hidden & (risk < 0.3)].mean()
    assert is_covered[hidden & (risk > 0.7)].mean() > 0.8


@pytest.mark.slow
def test_it_says_when_only_the_features_tell():
    matrix, truth = noise(0)
    feature = truth + 0.5 * np.random.default_rng(1).standard_normal(1200)
    found, hidden = estimate(matrix, truth, some(200), features=feature)
    assert r2_score(truth[hidden], found.values[hidden]) > 0.75
    assert "do not show that the network adds anything to the features" in said(found)
    with warns_notice("features.leak", what="the values"):
        estimate(matrix, truth, some(40), features=np.exp(truth))


def test_values_from_one_corner_draw_the_alarm():
    matrix, truth = smooth(0)
    graph = networkx.from_scipy_sparse_array(matrix)
    corner = np.array(list(networkx.single_source_shortest_path_length(graph, 1))[:200])
    found, _ = estimate(matrix, truth, np.sort(corner[::2]))
    assert "do not resemble the rest" in said(found)
    assert found.expected_error is None


@pytest.mark.slow
def test_only_changes_no_value_and_speaks_of_the_chosen():
    matrix, signal = smooth(1, noise=0)
    is_loud = np.arange(1200) % 3 == 0
    truth = signal + np.where(is_loud, 2, 0.1) * np.random.default_rng(5).standard_normal(1200)
    everyone, hidden = estimate(matrix, truth, some(400))
    loud, _ = estimate(matrix, truth, some(400), only=np.flatnonzero(is_loud))
    assert loud.values.equals(everyone.values)
    assert loud.expected_error.low > everyone.expected_error.high
    assert covered(loud, truth)[hidden & is_loud].mean() > 0.85


@pytest.mark.parametrize(("kind", "count"), [("alike", 30), ("skewed", 80), ("alike", 1100)])
def test_a_held_out_estimate_never_depends_on_the_nodes_own_value(kind, count):
    matrix, truth = KINDS[kind](0)
    graph, nodes = from_matrix(matrix)[0], some(count)

    def held_out(values):
        found = estimate_values(graph, Values(1200, nodes, values)).held_out(False)
        return pd.DataFrame(vars(found)).set_index("nodes")

    before = held_out(truth[nodes])
    node = before.index[3]
    after = held_out(np.where(nodes == node, 1e9, truth[nodes]))
    assert after.loc[node].tolist() == before.loc[node].tolist()
    assert not after.equals(before)


@pytest.fixture(scope="module")
def on_a_path():
    given = {node: 1_600_000_000.125 + 7 * node for node in range(0, 60, 3)}
    graph = networkx.path_graph(60)
    graph.add_edge(70, 71)
    return given, pickle.loads(pickle.dumps(wilnet.estimate(graph, given)))


@pytest.mark.parametrize("ending", ["csv", "tsv", "xlsx", "parquet", "feather", "json", "graphml"])
def test_known_values_come_back_as_given_in_every_format(on_a_path, tmp_path, ending):
    given, found = on_a_path
    wilnet.save(found, path := tmp_path / f"out.{ending}", doubt=True)
    if ending == "graphml":
        table = pd.DataFrame(dict(networkx.read_graphml(path, int).nodes(data=True))).T
    else:
        read = getattr(pd, f"read_{ {'tsv': 'table', 'xlsx': 'excel'}.get(ending, ending) }")
        table = read(path, **{"engine": "calamine"} if ending == "xlsx" else {}).set_index("node")
    assert list(table) == ["value", "status", "low", "high", "doubt"]
    assert table["value"][list(given)].to_dict() == given
    assert table["value"][31] == pytest.approx(1_600_000_217, abs=10, rel=0)
    assert (table["status"][70], pd.isna(table["value"][70])) == ("unreachable", True)


def values_file(write, cells, delimiter=","):
    rows = [f"paper-{i:03}{delimiter}{cell}" for i, cell in enumerate(cells, 1)]
    return write("values.csv", "\n".join([f"id{delimiter}income", *rows]))


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([*range(20), "many"], "node 'paper-021' has 'many'"),
        ([*range(20), "inf"], "no finite number"),
        (["rich", "poor"] * 10, "for classes, use `wilnet predict`"),
        ([7] * 20, "All 20 known values are 7"),
        (range(4), "at least 10 known values"),
        ([f'"{i},500"' for i in range(1, 20)], "--decimal"),
    ],
)
def test_bad_values_get_a_clear_error(cli, write, cells, message):
    outcome = cli("estimate", EXAMPLE / "edges.csv", "--values", values_file(write, cells))
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_values_are_read_as_people_write_them(cli, write, tmp_path):
    cells = [f"{i}.200,50 €" for i in range(1, 21)] + ["NA", "", "-999", "?"]
    arguments = EXAMPLE / "edges.csv", "--values", values_file(write, cells, ";")
    markers = "--unknown=-999", "--unknown=?"
    outcome = cli("estimate", *arguments, *markers, "--plot", tmp_path / "a.png")
    assert "20 with a value, from 1,200.5 to 20,200.5" in outcome.err
    assert "€ on average" in outcome.err
    assert "\npaper-003,3200.5,known,3200.5,3200.5\n" in outcome.out
    assert (tmp_path / "a.png").stat().st_size > 50_000
    assert "20 with a value" in cli("inspect", *arguments, *markers, "--value-column", 2).out


@pytest.mark.slow
def test_the_column_of_values_is_asked_for_when_in_doubt():
    graph = networkx.path_graph(40)
    table = pd.DataFrame({"id": range(40), "town": "a", "age": np.arange(40.0) ** 1.1, "pay": 1.5})
    table.loc[1::2, "age"] = None
    with raises_notice("values.ambiguous_column", columns=["age", "pay"]):
        wilnet.estimate(graph, table)
    found = wilnet.estimate(graph, table.drop(columns="pay"))
    networkx.set_node_attributes(graph, table["age"].dropna().to_dict(), "age")
    assert wilnet.estimate(graph).values.equals(found.values)


def test_a_feature_that_only_known_nodes_have_is_left_out():
    table = pd.DataFrame({"id": range(60), "age": np.arange(60.0) ** 1.1 % 7})
    table = table.assign(pay=table["id"][::2] * 1.5, team=pd.Series(["a", "b", "c"] * 20)[::2])
    with warns_notice("features.only_for_known_nodes", name="team"):
        found = wilnet.estimate(networkx.path_graph(60), table, value_column="pay", features=True)
    assert [name.column for name in found.dataset.feature_names] == ["age"]


@pytest.mark.slow
@pytest.mark.parametrize("values", [[0] * 18 + [100, 101], [0] * 9 + [1], [7] * 17 + [-3, 9, 50]])
def test_values_that_are_nearly_all_one_number_get_an_estimate(values):
    known = dict(zip(range(0, 60, 3), values, strict=False))
    found = wilnet.estimate(networkx.path_graph(60), known)
    assert found.values.between(min(values) - 10, max(values) + 10).all()
    assert np.isfinite(found.intervals.to_numpy()).all()


@pytest.mark.slow
@pytest.mark.parametrize("zeros", [0.6, 0.8, 0.87])
def test_what_is_not_zero_is_no_outlier_where_most_values_are(zeros):
    generator = np.random.default_rng(0)
    spend = np.exp(generator.normal(4, 0.5, 900)) * (generator.random(900) > zeros)
    found = wilnet.estimate(networkx.random_regular_graph(4, 900, 0), pd.Series(spend[:400]))
    estimates = found.values.sort_index().to_numpy()[400:]
    assert estimates.mean() == pytest.approx(spend[:400].mean(), rel=0.1)
    errors = np.abs(spend[:400] - spend[:400].mean())
    assert found.expected_error.estimate == pytest.approx(errors.mean(), rel=0.1)
