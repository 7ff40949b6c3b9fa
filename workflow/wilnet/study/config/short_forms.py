"""Turn `simulations`, `datasets`, `extras` and `benchmark` into entries of `experiments`.

Nothing after this module knows of those sections. The entries that it makes can have keys that no
config has: `key`, where the entry came from; `prefix`, with which its experiments' names start;
and `is_main` and `family`, which are those of a `Suite`.
"""

from collections.abc import Collection

from wilnet.methods import NEURAL_METHODS, builtin_names
from wilnet.study.config.networks import SOURCE_KEYS, listed_network
from wilnet.study.config.schema import (
    Config,
    ConfigError,
    check_keys,
    check_name,
    check_values,
    setting_keys,
)
from wilnet.study.grid import changed, listed, parameters_of, without_methods
from wilnet.study.splits import SPLITS, complement

SIMULATIONS, REAL = "simulations", "real"
_DEFAULT_SPLIT = {"unknown_rate": 0.95}
_CONTROLS = {
    ("features", "withheld"): {"feature_removal": 1},
    ("features", "noise"): {"noise_features": 50},
    ("direction", "random"): {"random_direction": True},
}


def paper_sections(config: Config, selected: Collection[str] | None) -> Config:
    """Return the entries for the first three. Extras run on the data sets that are `selected`."""
    check_keys(config["setting"], setting_keys("pdcbm"), "setting")
    check_values(listed(config["sweeps"]), setting_keys("pdcbm"), "sweeps")
    main = {"prefix": "", "is_main": True, "family": "", "plot": []}
    simulations = {
        name: _simulation(f"simulations.{name}", name, {"sweeps": config["sweeps"]} | entry, config)
        for name, entry in config["simulations"].items()
    }
    real = {
        name: {
            "key": f"datasets.{name}",
            "sweeps": {"unknown_rate": entry.get("unknown_rates", config["unknown_rates"])},
        }
        for name, entry in config["datasets"].items()
    }
    entries = {
        SIMULATIONS: main | {"key": "simulations", "title": "Simulations", "data": simulations},
        REAL: main | {"key": "datasets", "title": "Data sets", "data": real},
    }
    for name, entry in config["extras"].items():
        if name in entries:
            raise ConfigError(f"extras.{name}", "a built-in target has this name. Rename it.")
        networks = [
            network
            for network in config["datasets"]
            if selected is None or network in selected or f"{name}_{network}" in selected
        ]
        entries[name] = _extra(name, entry, networks, config)
    return entries


def _simulation(key: str, name: str, entry: Config, config: Config) -> Config:
    if not listed(entry["sweeps"]):
        raise ConfigError(f"{key}.sweeps", "it is empty. List the values of one parameter.")
    centre = changed(_DEFAULT_SPLIT, config["setting"])
    return {key: entry[key] for key in ("sweeps", "cross", "metric") if key in entry} | {
        "key": key,
        "title": entry.get("title", name),
        "generator": "pdcbm",
        "setting": changed(centre, entry.get("setting", {})),
    }


def _extra(name: str, entry: Config, networks: list[str], config: Config) -> Config:
    key = f"extras.{name}"
    data = {}
    if is_simulated := bool(entry.get("sweeps")) or "unknown_rates" not in entry:
        data[""] = _simulation(key, name, entry, config)
    if "unknown_rates" in entry:
        design = _on_real_networks(key, entry, is_simulated)
        data |= dict.fromkeys(networks, design | {"key": key})
    suite: Config = {
        key: entry[key]
        for key in ("title", "metric", "max_replicates", "plot", "breakdown")
        if key in entry
    }
    if "methods" in entry:
        for method in entry["methods"]:
            known = dict.fromkeys([*config["methods"], *builtin_names(), *NEURAL_METHODS])
            check_name(method, known, f"{key}.methods", "there is no method")
        suite["methods"] = {method: {} for method in entry["methods"]}
    return suite | {"key": key, "family": "", "data": data}


def _on_real_networks(key: str, entry: Config, is_simulated: bool) -> Config:
    """Return what of an extra's design holds on real networks. Wrong labels do."""
    setting, cross = dict(entry.get("setting", {})), listed(entry.get("cross"))
    check_keys(without_methods(setting), setting_keys("pdcbm"), f"{key}.setting")
    check_values(without_methods(cross), setting_keys("pdcbm"), f"{key}.cross")
    if "label_reliability" in setting:
        setting["label_noise"] = complement(setting.pop("label_reliability"))
    if "label_reliability" in cross:
        cross["label_noise"] = [complement(each) for each in cross.pop("label_reliability")]
    design: Config = {"sweeps": {"unknown_rate": entry["unknown_rates"]}}
    for part, given in {"setting": setting, "cross": cross}.items():
        of_simulation = [name for name in given if name in (*parameters_of(given), *SPLITS.names)]
        if of_simulation and not is_simulated:
            raise ConfigError(
                f"{key}.{part}.{of_simulation[0]}",
                "it has no effect on real networks, and without `sweeps` this entry simulates "
                "nothing. Remove it, or add `sweeps`.",
            )
        design[part] = {name: value for name, value in given.items() if name not in of_simulation}
    return design


def benchmark(section: Config, preset: Config, is_whole: bool) -> tuple[Config, Config]:
    """Return what a section `benchmark` starts from, and the changes that it makes to that."""
    if is_whole:
        preset = preset | {"split": {}, "methods": {}, "data": {}}
    changes: Config = {"methods": {}, "data": {}}
    if "replicates" in section:
        changes["replicates"] = section["replicates"]
    if "unknown_rates" in section:
        changes["sweeps"] = {"unknown_rate": section["unknown_rates"]}
    if "fewest_labels" in section:
        changes["split"] = {"fewest_labels": section["fewest_labels"]}
    for name, entry in section.get("methods", {}).items():
        start = {} if name in preset["methods"] else {"method": name}
        changes["methods"][name] = None if entry is None else start | _benchmark_method(entry)
    for name, task in section.get("tasks", {}).items():
        is_published = "setting" in preset["data"].get(name, {})
        changes["data"][name] = None if task is None else _task(name, task, is_published)
        if task and name in preset["data"] and task.keys() & SOURCE_KEYS:  # it names its own file
            spelt_out = listed_network(preset["data"][name]["catalogue"], "") | preset["data"][name]
            dropped = ("catalogue", "size", *(() if is_published else ("split_file",)))
            preset["data"][name] = {k: v for k, v in spelt_out.items() if k not in dropped}
    return preset, changes


def _benchmark_method(entry: Config) -> Config:
    method = {key: value for key, value in entry.items() if key not in ("features", "direction")}
    if "features" in entry:  # it replaces what the preset does to the features
        method["perturbations"] = {"feature_removal": 0, "noise_features": 0}
    for (key, value), perturbation in _CONTROLS.items():
        if entry.get(key) == value:
            method["perturbations"] = method.get("perturbations", {}) | perturbation
    return method


def _task(name: str, task: Config, is_published: bool) -> Config:
    key, data = f"benchmark.tasks.{name}", dict(task)
    count, rates = data.pop("splits", None), data.pop("unknown_rates", None)
    if not is_published and task.keys() & {"split", "split_file"}:
        is_published, count = True, count or 1
    if count and not is_published:
        raise ConfigError(f"{key}.splits", "it needs `split` or `split_file` beside it.")
    if rates and is_published:
        raise ConfigError(f"{key}.unknown_rates", "a published split has no use for it. Remove it.")
    if count:
        data |= {"setting": {"published": count, "validation": 0}, "replicates": count}
        data |= {"sweeps": None, "rivals": False}
    if rates:
        data["sweeps"] = {"unknown_rate": rates}
    return data
