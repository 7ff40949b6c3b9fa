"""Check a config against its schema, and name the key that is wrong."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from wilnet.errors import WilnetError, suggest
from wilnet.options import OPTIONS
from wilnet.study.locations import workflow_root

Config = dict[str, Any]

# JSON Schema counts 3.0 as an integer, which Python's range does not.
_Validator = jsonschema.validators.extend(
    jsonschema.Draft202012Validator,
    type_checker=jsonschema.Draft202012Validator.TYPE_CHECKER.redefine(
        "integer", lambda _, value: type(value) is int
    ),
)


class ConfigError(WilnetError):
    """A config that cannot be run. The message starts with the key at fault."""

    def __init__(self, key: str, problem: object) -> None:
        super().__init__(f"Config key '{key}': {problem}")


def load_yaml(path: Path) -> Any:
    """Read a YAML file, with the quick parser where PyYAML has it."""
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return yaml.load(path.read_bytes(), loader)


@cache
def load_schema() -> Config:
    """Return the schema, which must not be changed."""
    schema: Config = load_yaml(workflow_root() / "workflow/schemas/config.schema.yaml")
    _insert_input_options(schema)
    return schema


def _insert_input_options(rules: Any) -> None:
    """Replace each key `$input_options` by an entry for each input option that it does not omit."""
    if isinstance(rules, dict) and "$input_options" in rules:
        omitted = rules.pop("$input_options")["without"]
        for name, option in OPTIONS.items():
            if name not in omitted:
                entry = {"description": option.description(true="`true`"), **option.form.schema}
                rules.setdefault(name, entry)
    elif isinstance(rules, dict | list):
        for each in rules.values() if isinstance(rules, dict) else rules:
            _insert_input_options(each)


def definitions(section: str) -> Config:
    """Return a section of the schema's `$defs`, such as the splits, by name."""
    return load_schema()["$defs"][section]


def setting_keys(generator: str | None) -> Config:
    """Return the rules for each key that a setting may have, on real data or with a generator."""
    parameters = definitions("generators").get(generator or "", {})
    splits = definitions("splits") | definitions("split_options")
    return splits | definitions("perturbations") | parameters


def check_config(config: Config, *, is_part: bool = False) -> None:
    """Raise a `ConfigError` unless a config, or some of its sections, fit the schema."""
    for key in _not_finite(config, ""):
        raise ConfigError(key, "must be a finite number.")
    check(config, load_schema() | ({"required": []} if is_part else {}), "")


def check_keys(mapping: Mapping[str, Any], keys: Config, place: str) -> None:
    """Raise a `ConfigError` unless a mapping has only these keys, with values that fit them."""
    if mapping:
        check(mapping, {"properties": keys, "additionalProperties": False}, place)


def check_each(key: str, values: Sequence[Any], keys: Config, place: str) -> None:
    """Raise a `ConfigError` unless a key is among `keys`, and each of these values fits it."""
    if key not in keys or not _Validator({"items": keys[key]} | _defs()).is_valid(list(values)):
        for value in values:
            check_keys({key: value}, keys, place)


def check_values(lists: Mapping[str, Sequence[Any]], keys: Config, place: str) -> None:
    """Check a mapping that has a list of values for each key, as `sweeps` and `tune` do."""
    for key, values in lists.items():
        check_each(key, values, keys, place)


def check_name(name: str, allowed: Collection[str], place: str, lack: str) -> None:
    """Raise a `ConfigError` unless a name is allowed. In the message, `lack` precedes it."""
    if name not in allowed:
        choices = f" Choose from {', '.join(allowed)}." if allowed else ""
        raise ConfigError(place, f"{lack} {name!r}.{suggest(name, allowed)}{choices}")


def check_part(
    name: str, section: str, files: Collection[str], place: str, own: Collection[str] = ()
) -> None:
    """Raise a `ConfigError` unless a section of the schema, or the user's `own`, has this part."""
    if name in files and name not in definitions(section):
        raise ConfigError(place, f"{name}.py has no entry under `$defs.{section}` in the schema.")
    check_name(name, [*definitions(section), *own], place, f"there is no {section[:-1]}")


def check(value: Any, rules: Config, place: str) -> None:
    """Raise a `ConfigError` unless the value at this place fits a part of the schema."""
    errors = list(_Validator(rules | _defs()).iter_errors(value))
    if not errors:
        return
    # A misspelt key also leaves a required one missing; the misspelling is the news.
    error = min(errors, key=lambda error: error.validator != "additionalProperties")
    path = [*filter(None, place.split(".")), *map(str, error.absolute_path)]
    problem = f"{error.message}."
    broken: Any = error.schema
    instance: Any = error.instance
    if error.validator == "additionalProperties":
        allowed = list(broken.get("properties", {}))
        key = next(key for key in instance if key not in allowed)
        path.append(key)
        problem = (
            f"unknown key.{suggest(key, allowed)} Allowed here: {', '.join(allowed) or 'none'}."
        )
    elif "expected" in broken:
        problem = f"{instance!r} is not allowed. Give {broken['expected']}."
    is_quoted = isinstance(instance, str) and re.fullmatch(
        r"(?i)-?[\d.]+|true|false|null", instance
    )
    if is_quoted and len(path) > 1:
        problem += " It is text here: drop any quotes, or move it from --config to a --configfile."
    raise ConfigError(".".join(path) or "(top level)", problem)


def _defs() -> Config:
    return {"$defs": load_schema()["$defs"]}


def _not_finite(value: Any, key: str) -> Iterator[str]:
    if isinstance(value, float) and not math.isfinite(value):
        yield key.lstrip(".")
    elif isinstance(value, dict | list):
        for name, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _not_finite(item, f"{key}.{name}")
