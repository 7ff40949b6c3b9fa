"""Check a study's configuration before any job runs."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from wilnet import methods
from wilnet.errors import WilnetError, suggest
from wilnet.study.locations import workflow_root

Config = dict[str, Any]
SECTIONS = ("methods", "datasets", "simulations", "extras", "predictions")


class ConfigError(WilnetError):
    def __init__(self, key: str, problem: object) -> None:
        super().__init__(f"Config key '{key}': {problem}")


def load_yaml(path: Path) -> Any:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return yaml.load(path.read_bytes(), loader)


def load_schema() -> Config:
    return load_yaml(workflow_root() / "workflow/schemas/config.schema.yaml")


def completed(given: Mapping[str, Any]) -> Config:
    """An importing workflow's config: a whole study, or else changes to the shipped one."""
    if set(load_schema()["required"]) <= set(given):
        return dict(given)
    return _merged(load_yaml(workflow_root() / "config.yaml"), given)


def _merged(base: Any, changes: Any) -> Any:
    if not (isinstance(base, Mapping) and isinstance(changes, Mapping)):
        return changes
    return {**base, **{key: _merged(base.get(key), value) for key, value in changes.items()}}


def resolve(raw: Mapping[str, Any]) -> Config:
    """The validated config, without the entries that a preset has set to null."""
    schema = load_schema()
    config: Config = json.loads(json.dumps(raw, default=str))
    for key in _not_finite(config, ""):
        raise ConfigError(key, "must be a finite number.")
    benchmark = config.get("benchmark")
    sections = [(config, name) for name in SECTIONS]
    sections += [(benchmark, name) for name in ("methods", "tasks") if isinstance(benchmark, dict)]
    for parent, section in sections:
        entries = parent.get(section) or {}
        if isinstance(entries, dict):
            parent[section] = {name: entry for name, entry in entries.items() if entry is not None}
    _validate(config, schema, [])
    for section, entries in entries_by_section(config).items():
        for name, entry in entries.items() if section.endswith(("methods", "predictions")) else ():
            entry.setdefault("method", methods.DEFAULT_METHOD if section == "predictions" else name)
            _check_method(entry, [section, name], schema)
    return config


def entries_by_section(config: Config) -> dict[str, dict[str, Config]]:
    benchmark = config.get("benchmark") or {}
    sections = {name: config[name] for name in SECTIONS}
    return sections | {
        f"benchmark.{name}": benchmark.get(name, {}) for name in ("methods", "tasks")
    }


def _not_finite(value: Any, key: str) -> Iterator[str]:
    if isinstance(value, float) and not math.isfinite(value):
        yield key.lstrip(".")
    elif isinstance(value, dict | list):
        for name, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _not_finite(item, f"{key}.{name}")


def _check_method(entry: Config, path: list[str], schema: Config) -> None:
    try:
        methods.locate(entry["method"])
    except WilnetError as error:
        raise ConfigError(".".join(path), error) from None
    if parameters := schema["$defs"]["parameters"].get(entry["method"]):
        rules = {"$defs": schema["$defs"], "properties": parameters, "additionalProperties": False}
        _validate(entry.get("params", {}), rules, [*path, "params"])
        for name, values in entry.get("tune", {}).items():
            for value in values:
                _validate({name: value}, rules, [*path, "tune"])


def _validate(value: Any, schema: Config, prefix: list[str]) -> None:
    errors = list(_Validator(schema).iter_errors(value))
    if not errors:
        return
    # A misspelt key also leaves a required one missing; the misspelling is the news.
    error = min(errors, key=lambda error: error.validator != "additionalProperties")
    path, problem = [*prefix, *map(str, error.absolute_path)], f"{error.message}."
    rules: Any = error.schema
    instance: Any = error.instance
    if error.validator == "additionalProperties":
        allowed = list(rules.get("properties", {}))
        key = next(key for key in instance if key not in allowed)
        path.append(key)
        problem = (
            f"unknown key.{suggest(key, allowed)} Allowed here: {', '.join(allowed) or 'none'}."
        )
    elif "expected" in rules:
        problem = f"{instance!r} is not allowed. Give {rules['expected']}."
    if (
        len(path) > 1
        and re.fullmatch(r"(?i)-?[\d.]+|true|false|null", str(instance))
        and isinstance(instance, str)
    ):
        problem += " It is text here: drop any quotes, or move it from --config to a --configfile."
    raise ConfigError(".".join(path) or "(top level)", problem)


# JSON Schema counts 3.0 as an integer, which Python's range does not.
_Validator = jsonschema.validators.extend(
    jsonschema.Draft202012Validator,
    type_checker=jsonschema.Draft202012Validator.TYPE_CHECKER.redefine(
        "integer", lambda _, value: type(value) is int
    ),
)
