"""Expand each entry of `experiments` into one experiment for each of its data sets."""

from dataclasses import replace

from wilnet.options import as_list
from wilnet.study import grid
from wilnet.study.config.designs import Design, check_points
from wilnet.study.config.functions import check_function
from wilnet.study.config.methods import is_subject, main_methods, own_methods, runs_on
from wilnet.study.config.networks import (
    NETWORK_KEYS,
    SOURCE_KEYS,
    catalogue,
    listed_network,
    network,
)
from wilnet.study.config.schema import Config, ConfigError, check_part, definitions
from wilnet.study.experiment import Experiment, Suite, defined_at
from wilnet.study.metrics import DEFAULT_METRIC, METRICS, STANDARD_METRICS

_ABOUT_DATA = ("title", "credit", "part_of", "published", "metric")
_OTHER_PLOT_NAMES = {"accuracy": "scores"}
_GENERATOR_TITLES = {"pdcbm": "pDCBM", "lfr": "LFR"}
_COSTS = ("seconds", "memory")


class Expansion:
    """Makes suites of entries, and gathers the real networks that they use."""

    def __init__(self, config: Config, methods: dict[str, Config]) -> None:
        self._config, self._methods = config, methods
        self.networks = {
            name: network(f"datasets.{name}", entry) for name, entry in config["datasets"].items()
        }
        for name, entry in config["metrics"].items():
            if name in definitions("metrics"):
                raise ConfigError(f"metrics.{name}", "a built-in metric has this name. Rename it.")
            check_function(entry["function"], f"metrics.{name}.function")

    def suite(self, name: str, entry: Config) -> Suite:
        """Return the suite of one entry, which is in the form that `loading` gives it."""
        key, methods = entry["key"], main_methods(self._methods)
        if "methods" in entry:
            methods = own_methods(entry["methods"], self._methods, f"{key}.methods")
        experiments = [self._experiment(name, entry, each, methods) for each in entry["data"]]
        plots = [_OTHER_PLOT_NAMES.get(plot, plot) for plot in as_list(entry.get("plot", "scores"))]
        if "plot" not in entry and any(each.measures_cost for each in experiments):
            plots.append("cost")
        return Suite(
            name=name,
            title=entry.get("title", name),
            key=key,
            experiments=experiments,
            plots=list(dict.fromkeys([*plots, *(["breakdown"] if "breakdown" in entry else [])])),
            is_main=entry.get("is_main", False),
            family=entry.get("family", name),
            on_request=entry.get("on_request", False),
        )

    def _experiment(
        self, suite: str, entry: Config, data_name: str, methods: dict[str, Config]
    ) -> Experiment:
        data = entry["data"][data_name]
        name = "_".join(filter(None, [entry.get("prefix", suite), data_name]))
        key, generator = data.get("key", f"{entry['key']}.data.{data_name}"), data.get("generator")
        stored = None if generator else self._network(name, data_name, data, key)
        about = self._about(data, data_name if stored == data_name else None)

        # What a data set says for this experiment counts most, and what it says for all, least.
        metric = data.get("metric") or entry.get("metric") or about.get("metric", DEFAULT_METRIC)
        place = entry["key"] if "metric" in entry and "metric" not in data else key
        further = self._further_metrics([metric], f"{place}.metric")
        place = f"{entry['key']}.further_metrics"
        further |= self._further_metrics(entry.get("further_metrics", []), place)

        centre, own_grid = Design(generator, methods, key).of(entry, data)
        replicates = data.get("replicates") or entry.get("replicates") or self._config["replicates"]
        experiment = Experiment(
            name=name,
            title=about.get("title", _GENERATOR_TITLES.get(data_name, data_name)),
            key=key,
            network=stored,
            generator=generator,
            about_data={word: about[word] for word in about if word not in ("title", "metric")},
            parameters=grid.parameters_of(centre),
            split=grid.split_of(centre),
            perturbations=grid.perturbations_of(centre),
            methods=methods,
            grid=own_grid,
            metric=metric,
            further_metrics=further,
            measures_cost=bool(further.keys() & _COSTS) or "cost" in as_list(entry.get("plot")),
            breakdown=entry.get("breakdown", []),
            keeps_predictions=entry.get("keep_predictions", False),
            table_at=entry.get("table_at", {}),
            replicates=min(replicates, entry.get("max_replicates", replicates)),
        )
        real_network = self.networks.get(stored or "")
        check_points(experiment, real_network)
        applicable = {
            method: defined_at(each, method, centre)
            for method, each in methods.items()
            if runs_on(each, experiment, real_network)
            and (data.get("rivals", True) or is_subject(each))
        }
        return replace(experiment, methods=applicable)

    def _network(self, experiment: str, name: str, data: Config, key: str) -> str:
        """Return the name of a stored network. One that is defined here has the experiment's."""
        is_listed = name in catalogue() and name not in self._config["datasets"]
        if is_listed and data.keys() & NETWORK_KEYS and not data.keys() & SOURCE_KEYS:
            data = data | {"catalogue": name}
        if data.keys() & SOURCE_KEYS:
            if experiment in self._config["datasets"]:
                raise ConfigError(key, f"`datasets` has a network {experiment!r} too. Rename one.")
            self.networks[experiment] = network(key, {"largest_component": False} | data)
            return experiment
        if name not in self._config["datasets"]:
            listed_network(name, key, self._config["datasets"])
            self.networks[name] = network(key, {"catalogue": name})
        for word in data.keys() & NETWORK_KEYS:
            raise ConfigError(
                f"{key}.{word}",
                f"all experiments share the network that `datasets.{name}` defines. Move the key "
                "there, or define another network here with `file` or `graph`.",
            )
        return name

    def _about(self, data: Config, shared: str | None) -> Config:
        """Return a data set's title, credit and so on. `shared` names it, if others can use it."""
        entry = self._config["datasets"].get(shared, {"catalogue": shared}) if shared else {}
        listed = dict(catalogue().get((entry | data).get("catalogue", ""), {}))
        if "catalogue" in data:
            listed.pop("title")  # a changed copy goes by its own name
        found = listed | entry | data
        return {word: found[word] for word in _ABOUT_DATA if word in found}

    def _further_metrics(self, names: list[str], key: str) -> dict[str, Config | None]:
        """Return those of these metrics that are not standard, with the user's definitions."""
        found: dict[str, Config | None] = {}
        for name in names:
            if name in self._config["metrics"]:
                found[name] = self._config["metrics"][name]
            elif ":" in name:
                check_function(name, key)
                found[name] = {"function": name}
            else:
                check_part(name, "metrics", METRICS.names, key, self._config["metrics"])
                found |= {} if name in STANDARD_METRICS else {name: None}
        return found
