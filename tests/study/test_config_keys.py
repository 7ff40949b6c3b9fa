"""Every key of the config, in every place where it may stand, changes some job or is refused."""

import copy

import pytest

from docs.site.extensions.config_keys import mappings
from tests.workflow.project import plan_of, tiny_config
from wilnet.study.config.schema import ConfigError, definitions, load_schema, setting_keys
from wilnet.study.planning.inputs import own_files
from wilnet.study.planning.settings import Settings
from wilnet.study.planning.targets import named_targets

EDGES, LABELS, OTHER = (f"resources/example/{n}.csv" for n in ("edges", "all_labels", "known"))
FILES = {"graph": EDGES, "labels": LABELS}
SWEPT = {"sweeps": {"mean_degree": [4, 6]}}
RATES = {"unknown_rates": [0.5]}
DOWNLOAD = {"file": "a.gml", "sha256": "a" * 64, "sources": [{"url": "http://localhost/a"}]}
QUOTED = {"published": {"value": 1, "source": "a"}}
PUBLISHED, VOTE = {"published": True}, "resources.example.neighbour_vote:neighbour_vote"
BASE = tiny_config() | {
    "select": {},
    "style": {},
    "metrics": {"own": {"function": "sklearn.metrics:brier_score_loss"}},
    "methods": {"wil": {}, "lgc": {}, "hmn": {}},
    "datasets": {
        "own": FILES | {"features": "resources/example/features.csv"},
        "karate": {"builtin": "karate"},
        "far": DOWNLOAD | QUOTED,
    },
    "extras": {"simulated": SWEPT, "on_real": RATES, "both": SWEPT | RATES},
    "predictions": {
        "classes": FILES,
        "numbers": {"graph": EDGES, "values": LABELS},
        "ranks": {"graph": EDGES, "members": LABELS},
    },
    "experiments": {
        "mine": {
            "data": {"own": {}, "here": DOWNLOAD | QUOTED, "drawn": {"generator": "pdcbm"}},
            "methods": {"wil": {}, "lgc": {}},
        },
        "drawn": {"data": [{"generator": "pdcbm"}]},
        "real_only": {"data": ["own"]},
        "judged": {"data": ["own"], "metric": "own"},
    },
    "benchmark": {
        "replicates": 2,
        "unknown_rates": [0.5],
        "methods": {"wil": {"role": "subject"}, "lgc": {}},
        "tasks": {"random": DOWNLOAD | QUOTED, "given": FILES | {"split": EDGES}},
    },
}
# Values for the keys whose type alone does not suggest one that is valid and new.
VALUES = {
    **dict.fromkeys(("graph", "labels", "features", "only", "members", "values", "split"), OTHER),
    **dict.fromkeys(("file", "labels_file", "features_file", "split_file"), "b.gml"),
    **dict.fromkeys(("keep", "drop"), {"year": [1]}),  # noqa: RUF024
    "catalogue": "texas",
    "command": "run {scores}",
    "function": "sklearn.metrics:hinge_loss",
    "further_metrics": ["log_loss"],
    "resources": {"gpu": 1},
    "table_at": {"known": 0.7},
    "cross": {"label_noise": [0.1, 0.2]},
    "data": ["karate"],
    "experiments": ["sim"],
    "feature_types": {"a": "text"},
    "focus": "lgc",
    "font": "serif",
    "generator": "no_such_model",
    "marker": "x",
    "colour": "red",
    "matplotlib": "bmh",
    "method": "mad",
    "methods": ["lgc"],
    "metric": "macro_f1",
    "nodes": 300,
    "params": {"max_iterations": 7},
    "perturbations": {"label_noise": 0.1},
    "plot": "error",
    "published": {"value": 2, "source": "b"},
    "requires": "no_such_library",
    "setting": {"label_noise": 0.1},
    "sha256": "b" * 64,
    "size": 3,
    "sources": [{"url": "http://localhost/b"}],
    "sweeps": {"unknown_rate": [0.3]},
    "top": 3,
    "tune": {"max_iterations": [7, 8]},
    "unknown_rates": [0.3],
    "url": "http://localhost/b",
    "without": ["karate"],
}
# These hold further keys, which are tried in their turn.
SECTIONS = {
    "simulations",
    "datasets",
    "extras",
    "predictions",
    "benchmark",
    "select",
    "style",
    "metrics",
}
# These reach no job's settings. The workflow's tests show their effect.
OF_THE_RUN = {"data_dir", "preset"}


def candidates(key, rules):
    """Values to try. One of them may be the default, and so change nothing."""
    if "$ref" in rules:
        rules = definitions(rules["$ref"].rpartition("/")[2]) | rules
    kinds = rules.get("type", ["integer"])
    kind = kinds if isinstance(kinds, str) else kinds[0]
    if "enum" in rules or kind == "boolean":
        choices = rules.get("enum", [True, False])
        return choices if choices[1:] else [*choices, "another"]
    if key in VALUES:
        return [VALUES[key], *([{"known": 0.3}] if key == "split" else [])]
    items = rules.get("items", {}).get("enum", ["x"])
    return {"string": ["x"], "integer": [1, 4], "number": [0.3, 4], "array": [items[-1:]]}[kind]


def places(config, path):
    """Yield the keys that lead to each mapping of the base config at a path of the schema."""
    if not path:
        yield ()
        return
    step, *rest = path
    steps = list(config) if step == "NAME" else [step.removesuffix("[]")]
    for each in steps:
        if isinstance(config, dict) and each in config:
            inner, trail = config[each], (each,)
            if step.endswith("[]"):
                inner, trail = inner[0], (each, 0)
            if isinstance(inner, dict):
                yield from (trail + more for more in places(inner, rest))


def cases():
    for path, keys, _ in mappings(load_schema()):
        found = list(places(BASE, path.split(".") if path else []))
        assert found, f"the base config has nothing at {path}"
        for place in found:
            is_top = place in ((), ("benchmark",))
            tried = {
                key: candidates(key, rules)
                for key, rules in keys.items()
                if not (
                    is_top and key in {*SECTIONS, *OF_THE_RUN, "methods", "experiments", "tasks"}
                )
            }
            yield pytest.param(place, tried, id=".".join(map(str, place)) or "top")


def jobs_of(config):
    """All that the jobs are told, without the page's copy of the config itself."""
    plan = plan_of(config)
    settings, study = Settings(plan), plan.study
    page = settings.page() | {"config": None}
    return [
        named_targets(plan),
        list(own_files(plan)),
        [settings.fetch(name) for name in plan.downloads],
        [(settings.prepare(name), each.published_files) for name, each in study.networks.items()],
        [settings.simulate(name) for name, each in plan.experiments.items() if each.generator],
        {
            (name, method): (
                settings.evaluate(name, method),
                settings.collect(name, method),
                each.replicates_of(method),
                each.keeps_predictions,
                [entry.get(key) for key in ("conda", "resources")],  # the rule reads these itself
            )
            for name, each in plan.experiments.items()
            for method, entry in each.methods.items()
        },
        [settings.experiment_tables(name) for name in plan.tables],
        [settings.figure(name) for name in plan.figures],
        [settings.predict(name) for name in study.predictions],
        [settings.findings(), settings.paired_differences(), page],
        [each.about_data.get("credit") for each in plan.experiments.values()],
    ]


def changed(place, key, value):
    """The base config, with only the entry that is changed among those that are slow to plan."""
    config = entry = copy.deepcopy(BASE)
    for step in place:
        entry[step] = entry = copy.deepcopy(entry[step])  # entries share their parts
    entry[key] = value
    return config


def has_effect(place, key, values, before):
    for value in values:
        try:
            if jobs_of(changed(place, key, value)) != before:
                return True
        except ConfigError:
            return True
    return False


@pytest.fixture(scope="module")
def before():
    return jobs_of(BASE)


@pytest.mark.slow
@pytest.mark.parametrize(("place", "tried"), list(cases()))
def test_a_key_takes_effect_or_is_refused(place, tried, before):
    assert [
        key for key, values in tried.items() if not has_effect(place, key, values, before)
    ] == []


@pytest.mark.slow
@pytest.mark.parametrize("part", ["setting", "sweeps", "cross"])
@pytest.mark.parametrize(
    "place",
    [
        ("simulations", "sim"),
        ("extras", "simulated"),
        ("extras", "on_real"),
        ("experiments", "drawn"),
        ("experiments", "real_only"),
        ("experiments", "mine", "data", "own"),
    ],
    ids=".".join,
)
def test_so_does_each_key_of_a_setting(place, part, before):
    without_effect = []
    for key, rules in setting_keys("pdcbm").items():
        values = [True] if key == "published" else candidates(key, rules)
        given = [{key: value if part == "setting" else [value]} for value in values]
        if not has_effect(place, part, given, before):
            without_effect.append(key)
    assert without_effect == []


def plan_with(**changes):
    return plan_of(tiny_config() | changes)


def test_wrong_labels_apply_to_real_networks():
    extras = {"noise": {"unknown_rates": [0.95], "setting": {"label_reliability": 0.5}}}
    assert plan_with(extras=extras).experiments["noise_karate"].perturbations == {
        "label_noise": 0.5
    }


def test_a_sweep_of_the_imbalance_replaces_the_centres_size_ratio():
    points = plan_with(setting={"size_ratio": 0.5}).experiments["sim"].points
    assert [point.setting.get("size_ratio") for point in points] == [None, None]


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"extras": {"x": RATES | {"setting": {"nodes": 99}}}}, "extras.x.setting.nodes"),
        ({"extras": {"x": RATES | {"cross": {"classes": [3]}}}}, "extras.x.cross.classes"),
        ({"extras": {"x": SWEPT | {"cross": SWEPT["sweeps"]}}}, "extras.x.cross.mean_degree"),
        ({"predictions": {"x": {"graph": EDGES, "values": LABELS, "method": "wil"}}}, "x.method"),
        ({"predictions": {"x": {"graph": EDGES, "members": LABELS, "method": "wil"}}}, "x.method"),
        ({"predictions": {"x": FILES | {"values": LABELS}}}, "x.labels"),
        (
            {"methods": {"lgc": {"params": {"alpha": 0.5}, "tune": {"alpha": [0.9]}}}},
            "params.alpha",
        ),
        ({"methods": {"wil": {}, "oracle": {"params": {"a": 1}}}}, "oracle.params.a"),
        ({"datasets": {"x": FILES | {"labels_file": "a.csv"}}}, "x.labels"),
        ({"datasets": {"x": {"builtin": "karate", "delimiter": ";"}}}, "x.delimiter"),
        ({"datasets": {"x": FILES | {"split": EDGES}}}, "x.split"),
        ({"experiments": {"x": {"data": ["karate"], "split": "published"}}}, "x.data.karate"),
        ({"experiments": {"x": {"data": ["karate"], "methods": ["wil", "oracle"]}}}, "oracle"),
        ({"experiments": {"x": {"data": ["karate"], "sweeps": {"nodes": [9]}}}}, "x.sweeps.nodes"),
        ({"experiments": {"x": {"data": ["karate"], "setting": {"feature_removal": 1}}}}, "karate"),
        ({"experiments": {"x": {"data": ["karat"]}}}, "x.data.karat"),
        ({"experiments": {"x": {"data": ["texas"], "split": {"count": 183}}}}, "x.data.texas"),
        ({"experiments": {"x": {"data": ["texas"], "split": {"validation": 500}}}}, "x.data.texas"),
        ({"experiments": {"x": {"data": ["cora"], "split": {"published": 2}}}}, "x.data.cora"),
        ({"experiments": {"x": {"data": ["cora"], "split": PUBLISHED | {"bias": "hubs"}}}}, "cora"),
        (
            {"experiments": {"x": {"data": ["cora"], "split": {"known": 0.1, "count": 9}}}},
            "x.split",
        ),
        ({"experiments": {"x": {"data": ["cora"], "sweeps": {"wil.alfa": [0.5]}}}}, "wil.alfa"),
        ({"experiments": {"x": {"data": ["cora"], "sweeps": {"wil.alpha": [2]}}}}, "wil.alpha"),
        ({"experiments": {"x": {"data": ["cora"], "sweeps": {"mad.mu1": [2]}}}}, "mad.mu1"),
        ({"experiments": {"x": {"data": [{"generator": "lfr", "nodes": 60}]}}}, "x.data.lfr"),
        ({"experiments": {"x": {"data": [{"generator": "lfr", "classes": 3}]}}}, "classes"),
        ({"experiments": {"x": {"data": [{"generator": "nowhere:f"}]}}}, "generator"),
        ({"methods": {"x": {"method": VOTE, "params": {"stepz": 1}}}}, "x.params.stepz"),
        ({"methods": {"x": {"command": "run {edges}"}}}, "x.command"),
        ({"methods": {"x": {"command": "run {edgs} {scores}"}}}, "x.command"),
        ({"methods": {"x": {"command": "run {scores}", "params": {"k": 1}}}}, "x.params.k"),
        ({"methods": {"x": {"command": "run {scores}", "sources": ["absent.R"]}}}, "x.sources"),
        ({"methods": {"wil": {"timeout": 5}}}, "wil.timeout"),
        ({"methods": {"wil": {"tune": True}}}, "wil.tune"),
        ({"experiments": {"x": {"data": ["karate"], "metric": "f1"}}}, "x.metric"),
    ],
)
def test_a_key_that_would_be_ignored_is_named(changes, key):
    with pytest.raises(ConfigError, match=f"^Config key '[^']*{key}'"):
        plan_with(**changes)
