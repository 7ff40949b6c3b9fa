"""What the manual takes from the code stays complete and current. scripts/docs builds the site."""

import re

import pytest

import wilnet
from docs.site.extensions import config_keys
from tests.docs import rule_graph
from tests.real_data import ROOT
from tests.workflow.project import plan_of
from wilnet.study.config.schema import load_schema, load_yaml

pytestmark = pytest.mark.quick


def declared_keys(rules):
    """Every key under any `properties`, found without the reference's own walk."""
    if isinstance(rules, dict):
        yield from rules.get("properties", {}).items()
        rules = list(rules.values())
    for each in rules if isinstance(rules, list) else ():
        yield from declared_keys(each)


def test_every_config_key_has_a_description_and_is_in_the_reference():
    schema = load_schema()
    keys = list(declared_keys(schema))
    keys += [pair for each in schema["$defs"]["parameters"].values() for pair in each.items()]
    parts = schema["$defs"]
    for group in (parts["splits"], parts["perturbations"], *parts["generators"].values()):
        keys += group.items()
    keys += parts["metrics"].items()
    assert {"tune", "url", "mu1", "font_size"} <= {key for key, _ in keys}
    assert [key for key, rules in keys if not rules.get("description", "").endswith(".")] == []
    page = config_keys.reference(schema)
    for key, rules in keys:
        assert re.search(rf"(?m)^\| `{key}`.* {re.escape(rules['description'])} \|$", page), key


def test_the_python_reference_lists_every_public_name():
    listed = re.findall(r"(?m)^   (\w+)$", (ROOT / "docs/site/python.rst").read_text())
    assert set(wilnet.__all__) <= set(listed)


def test_the_diagram_has_the_workflows_rules(tmp_path):
    rules, pairs = rule_graph.dependencies(tmp_path)
    assert ("simulate", "evaluate") in pairs
    assert rule_graph.drawn() == (rules, pairs), "run `python -m tests.docs.pictures rules`"


def test_the_citation_and_the_upgrade_notes_have_the_version():
    assert load_yaml(ROOT / "CITATION.cff")["version"] == wilnet.__version__
    assert wilnet.__version__ in (ROOT / "docs/upgrading.md").read_text()


def test_the_studys_page_lists_the_named_targets():
    page = (ROOT / "docs/study.md").read_text().partition("## Targets")[2].partition("\n## ")[0]
    listed = re.findall(r"`(\w+)`", " ".join(re.findall(r"(?m)^\| (`.*?) \|", page)))
    assert set(listed) == {*plan_of(load_yaml(ROOT / "config.yaml")).targets, "verify"}
