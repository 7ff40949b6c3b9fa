"""Describe every key of the study's config in Markdown, from its schema."""

import json
from collections.abc import Iterator
from typing import Any

Rules = dict[str, Any]
Keys = dict[str, Rules]

_TYPES = {
    "array": "list",
    "boolean": "`true` or `false`",
    "integer": "whole number",
    "null": "`null`",
    "number": "number",
    "object": "mapping",
    "string": "text",
}
_BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}


def reference(schema: Rules) -> str:
    """Return a section for each mapping. A key that an earlier one has in full is only named."""
    lines, seen = [], {}
    for path, keys, required in mappings(schema):
        lines += ["", f"## `{path}`" if path else "## Top level", ""]
        rows: list[str] = []
        shared: dict[str, list[str]] = {}
        for key, rules in keys.items():
            first = seen.setdefault((key, json.dumps(rules, sort_keys=True)), path)
            if first == path:
                lines += [f"```{{index}} {key} (config key)", "```", ""]  # so that search finds it
                name = f"`{key}`" + " (required)" * (key in required)
                rows.append(f"| {name} | {_accepted(rules, schema)} | {rules['description']} |")
            else:
                shared.setdefault(first, []).append(f"`{key}`")
        if rows:
            lines += ["| Key | Value | Meaning |", "|---|---|---|", *rows]
        for first, names in shared.items():
            takes = "also takes" if rows else "takes"
            lines += ["", f"It {takes} {', '.join(names)}, as [`{first}`](#{_anchor(first)}) does."]
    parts = schema["$defs"]
    lines += _parts("Splits", "split", parts["splits"] | parts["split_options"], schema)
    lines += _parts("Perturbations", "setting", parts["perturbations"], schema)
    for name, parameters in parts["generators"].items():
        lines += _parts(f"The generator `{name}`", "setting", parameters, schema)
    lines += ["", "## Metrics", "", "| Metric | Meaning |", "|---|---|"]
    lines += [f"| `{name}` | {rules['description']} |" for name, rules in parts["metrics"].items()]
    lines += ["", "## Parameters of the built-in methods", ""]
    lines += ["These go under a method's `params` or `tune`.", ""]
    lines += ["| Parameter | Methods | Value | Meaning |", "|---|---|---|---|"]
    users: dict[tuple[str, str, str], list[str]] = {}
    for method, parameters in schema["$defs"]["parameters"].items():
        for key, rules in parameters.items():
            row = key, _accepted(rules, schema), rules["description"]
            users.setdefault(row, []).append(f"`{method}`")
    for (key, accepted, meaning), methods in users.items():
        lines.append(f"| `{key}` | {', '.join(methods)} | {accepted} | {meaning} |")
    return "\n".join(lines)


def _parts(title: str, place: str, keys: Keys, schema: Rules) -> list[str]:
    lines = ["", f"## {title}", "", f"These go under `{place}`, `sweeps` or `cross`.", ""]
    lines += ["| Key | Value | Meaning |", "|---|---|---|"]
    for key, rules in keys.items():
        lines.append(f"| `{key}` | {_accepted(rules, schema)} | {rules['description']} |")
    return lines


def mappings(schema: Rules) -> Iterator[tuple[str, Keys, list[str]]]:
    """Yield the path, the keys and the required keys of each mapping whose keys are fixed."""

    def walk(rules: Rules, path: str) -> Iterator[tuple[str, Keys, list[str]]]:
        rules = _resolved(rules, schema)
        if keys := rules.get("properties"):
            yield path, keys, rules.get("required", [])
            for key, inner in keys.items():
                yield from walk(inner, f"{path}.{key}".lstrip("."))
        for word, suffix in (("additionalProperties", ".NAME"), ("items", "[]")):
            if isinstance(rules.get(word), dict):
                yield from walk(rules[word], path + suffix)

    return walk(schema, "")


def _resolved(rules: Rules, schema: Rules) -> Rules:
    return schema["$defs"][rules["$ref"].rpartition("/")[2]] | rules if "$ref" in rules else rules


def _accepted(rules: Rules, schema: Rules) -> str:
    rules = _resolved(rules, schema)
    if "anyOf" in rules:
        return ", or ".join(_accepted(each, schema) for each in rules["anyOf"])
    if "const" in rules or "enum" in rules:
        values = rules.get("enum") or [json.dumps(rules["const"]).strip('"')]
        return ", ".join(f"`{each}`" if each[0].isalnum() else f'`"{each}"`' for each in values)
    kinds = [rules["type"]] if isinstance(rules["type"], str) else rules["type"]
    bounds = [f"{sign}\u00a0{rules[word]:,}" for word, sign in _BOUNDS.items() if word in rules]
    words = dict(_TYPES)
    for kind in ("integer", "number"):
        words[kind] = f"{words[kind]} {' and '.join(bounds)}".strip()
    if "items" in rules and "string" not in kinds:
        words["array"] += f" (each: {_accepted(rules['items'], schema)})"
    return ", or ".join(words[kind] for kind in kinds)


def _anchor(path: str) -> str:
    return "".join(each for each in path.lower() if each.isalnum() or each == "_")
