"""Put a study's config together from its layers, and bring it into one form."""

import json
from collections.abc import Mapping
from typing import Any

from wilnet.methods import DEFAULT_METHOD
from wilnet.study.config import short_forms
from wilnet.study.config.methods import default_method
from wilnet.study.config.schema import (
    Config,
    ConfigError,
    check,
    check_config,
    load_schema,
    load_yaml,
)
from wilnet.study.locations import workflow_root

BENCHMARK = "benchmark"
_SECTIONS = (
    "methods",
    "datasets",
    "simulations",
    "extras",
    "predictions",
    "experiments",
    "metrics",
)
_PRESETS = (BENCHMARK, "standard")


def completed(given: Mapping[str, Any]) -> Config:
    """Return another workflow's config: a whole study, or else changes to the shipped one."""
    if is_whole(given):
        return dict(given)
    return merged(load_yaml(workflow_root() / "config.yaml"), given)


def is_whole(config: Mapping[str, Any]) -> bool:
    """Return whether a config describes a study by itself."""
    return set(load_schema()["required"]) <= set(config)


def merged(base: Any, changes: Any) -> Any:
    """Apply changes as Snakemake does: mappings are merged, and anything else is replaced."""
    if not (isinstance(base, Mapping) and isinstance(changes, Mapping)):
        return changes
    return {**base, **{key: merged(base.get(key), value) for key, value in changes.items()}}


def resolve(raw: Mapping[str, Any]) -> Config:
    """Return the checked config, without the entries that are null, and without the presets."""
    config: Config = json.loads(json.dumps(raw, default=str))
    for section in _SECTIONS:
        config[section] = _without_nulls(config.get(section) or {})
    # Experiments are checked once they are whole, and in one form.
    check_config(config | {"experiments": {}})
    check(config["experiments"], {"type": "object"}, "experiments")
    for name, entry in config["methods"].items():
        entry.update(default_method(name, entry) | entry)
    for entry in config["predictions"].values():
        entry.setdefault("method", DEFAULT_METHOD)
    return config


def own_experiments(config: Config, raw: Mapping[str, Any], base: Mapping[str, Any]) -> Config:
    """Return the checked entries of `experiments`, with the presets among them.

    `base` is the file that the config started from. A section `benchmark` there is a whole one.
    """
    entries, changed = dict(config["experiments"]), {*config["experiments"], *config}
    for name in _PRESETS:
        places = (raw, raw.get("experiments") or {})
        if name in config["extras"] or any(place.get(name, {}) is None for place in places):
            continue
        preset = load_yaml(workflow_root() / f"resources/presets/{name}.yaml")["experiments"][name]
        if name in config:
            preset = merged(
                *short_forms.benchmark(config[name], preset, base.get(name) is not None)
            )
        entries[name] = merged(preset, entries.get(name, {}))
    entries = {name: _in_one_form(entry, f"experiments.{name}") for name, entry in entries.items()}
    check_config({"experiments": {n: e for n, e in entries.items() if n in changed}}, is_part=True)
    return {name: entry | {"key": f"experiments.{name}"} for name, entry in entries.items()}


def _in_one_form(entry: Any, key: str) -> Any:
    """Return an experiment whose data and methods are mappings, and whose split is one too."""
    if not isinstance(entry, dict):
        return entry
    entry = dict(entry)
    if isinstance(entry.get("split"), str):
        entry["split"] = {entry["split"]: True}
    for part in entry.keys() & {"data", "methods"}:
        entry[part] = _without_nulls(_by_name(entry[part], f"{key}.{part}"))
    if isinstance(entry.get("data"), dict):
        entry["data"] = {name: _with_setting(data) for name, data in entry["data"].items()}
    return entry


def _by_name(items: Any, key: str) -> Any:
    """Turn a list of names, and of mappings that have a `name`, into one mapping."""
    if not isinstance(items, list):
        return items
    entries: Config = {}
    for item in items:
        entry = dict(item) if isinstance(item, dict) else {"name": item}
        name = entry.pop("name", None) or entry.get("generator") or entry.get("method")
        if not isinstance(name, str):
            raise ConfigError(key, f"{item!r} has no name. Give a name, or a mapping with `name`.")
        name = name.rpartition(":")[2]
        if name in entries:
            raise ConfigError(key, f"two items are called {name!r}. Give each its own `name`.")
        entries[name] = entry
    return entries


def _with_setting(data: Any) -> Any:
    """Move a generator's parameters, which stand beside it, into the data set's setting."""
    if not isinstance(data, dict) or "generator" not in data:
        return data
    common = ("generator", "title", "credit", "part_of", "published", "rivals", "metric")
    design = ("setting", "sweeps", "cross", "replicates")
    parameters = {key: value for key, value in data.items() if key not in (*common, *design)}
    others = {key: value for key, value in data.items() if key not in parameters}
    return others | {"setting": merged(parameters, data.get("setting", {}))}


def _without_nulls(entries: Any) -> Any:
    if not isinstance(entries, dict):
        return entries
    return {name: entry for name, entry in entries.items() if entry is not None}
