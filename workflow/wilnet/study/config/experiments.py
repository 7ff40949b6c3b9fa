"""Expand each entry of `experiments` into one experiment for each of its data sets."""

from wilnet.errors import WilnetError
from wilnet.options import as_list
from wilnet.simulation.setting import model_parameters
from wilnet.study import grid
from wilnet.study.config.methods import is_subject, main_methods, own_methods, runs_on
from wilnet.study.config.networks import NETWORK_KEYS, SOURCE_KEYS, Network, network
from wilnet.study.config.schema import (
    Config,
    ConfigError,
    check_keys,
    check_name,
    check_values,
    definitions,
    setting_keys,
)
from wilnet.study.experiment import Experiment, Suite
from wilnet.study.grid import Setting
from wilnet.study.metrics import DEFAULT_METRIC
from wilnet.study.splits import SPLITS

DEFAULT_SPLIT = {"known": 0.1}
_ABOUT_DATA = ("title", "credit", "part_of", "published", "metric")
_OTHER_PLOT_NAMES = {"accuracy": "scores"}


class Expansion:
    """Makes suites of entries, and gathers the real networks that they use."""

    def __init__(self, config: Config, methods: dict[str, Config]) -> None:
        self._config, self._methods = config, methods
        self.networks = {
            name: network(f"datasets.{name}", entry) for name, entry in config["datasets"].items()
        }

    def suite(self, name: str, entry: Config) -> Suite:
        """Return the suite of one entry, which is in the form that `loading` gives it."""
        key, methods = entry["key"], main_methods(self._methods)
        if "methods" in entry:
            methods = own_methods(entry["methods"], self._methods, f"{key}.methods")
        plots = as_list(entry.get("plot", "scores"))
        return Suite(
            name=name,
            title=entry.get("title", name),
            key=key,
            experiments=[
                self._experiment(name, entry, data_name, methods) for data_name in entry["data"]
            ],
            plots=list(dict.fromkeys(_OTHER_PLOT_NAMES.get(plot, plot) for plot in plots)),
            is_main=entry.get("is_main", False),
            family=entry.get("family", name),
            on_request=entry.get("on_request", False),
        )

    def _experiment(
        self, suite: str, entry: Config, data_name: str, methods: dict[str, Config]
    ) -> Experiment:
        data = entry["data"][data_name]
        name = "_".join(filter(None, [entry.get("prefix", suite), data_name]))
        key = data.get("key", f"{entry['key']}.data.{data_name}")
        generator = data.get("generator")
        if generator:
            check_name(generator, definitions("generators"), f"{key}.generator", "there is no")
        stored = None if generator else self._network(name, data_name, data, key)

        # What a data set says for this experiment counts most, and what it says for all, least.
        shared = self._config["datasets"][stored] if stored == data_name else {}
        about = {word: (shared | data)[word] for word in _ABOUT_DATA if word in shared | data}
        metric = data.get("metric") or entry.get("metric") or about.get("metric", DEFAULT_METRIC)
        place = entry["key"] if "metric" in entry and "metric" not in data else key
        check_name(metric, definitions("metrics"), f"{place}.metric", "there is no metric")

        centre, own_grid = _design(entry, data, key, generator)
        replicates = data.get("replicates") or entry.get("replicates") or self._config["replicates"]
        applicable = {
            method: each
            for method, each in methods.items()
            if runs_on(each, self.networks.get(stored or ""), generator)
            and (data.get("rivals", True) or is_subject(each))
        }
        experiment = Experiment(
            name=name,
            title=about.pop("title", data_name),
            key=key,
            network=stored,
            generator=generator,
            about_data={word: value for word, value in about.items() if word != "metric"},
            parameters=grid.parameters_of(centre),
            split=grid.split_of(centre),
            perturbations=grid.perturbations_of(centre),
            methods=applicable,
            grid=own_grid,
            metric=metric,
            replicates=min(replicates, entry.get("max_replicates", replicates)),
        )
        _check_points(experiment, self.networks.get(stored or ""))
        return experiment

    def _network(self, experiment: str, name: str, data: Config, key: str) -> str:
        """Return the name of a stored network. One that is defined here has the experiment's."""
        if data.keys() & SOURCE_KEYS:
            if experiment in self._config["datasets"]:
                raise ConfigError(key, f"`datasets` has a network {experiment!r} too. Rename one.")
            self.networks[experiment] = network(key, {"largest_component": False} | data)
            return experiment
        check_name(name, self._config["datasets"], key, "`datasets` has no entry")
        for word in data.keys() & NETWORK_KEYS:
            raise ConfigError(
                f"{key}.{word}",
                f"all experiments share the network that `datasets.{name}` defines. Move the key "
                "there, or define another network here with `file` or `graph`.",
            )
        return name


def _design(entry: Config, data: Config, key: str, generator: str | None) -> tuple[Setting, Config]:
    """Return an experiment's centre and its grid. The data set's own keys take precedence."""
    allowed = setting_keys(generator)
    of_split = {word: allowed[word] for word in grid.split_of(allowed)}
    centre: Setting = {}
    for changes, keys, place in (
        (entry.get("split", {}), of_split, f"{entry['key']}.split"),
        (entry.get("setting", {}), allowed, f"{entry['key']}.setting"),
        (data.get("setting", {}), allowed, f"{key}.setting"),
    ):
        check_keys(changes, keys, place)
        if len(kinds := [word for word in changes if word in SPLITS]) > 1:
            raise ConfigError(place, f"it has two splits, {kinds[0]} and {kinds[1]}. Keep one.")
        centre = grid.changed(centre, changes)

    own_grid: Config = {}
    for part in ("sweeps", "cross"):
        owner, place = (data, key) if part in data else (entry, entry["key"])
        lists = grid.listed(owner.get(part))
        check_values(lists, allowed, f"{place}.{part}")
        for word in lists if part == "cross" else ():
            others = [*own_grid.get("sweeps", ()), *(other for other in lists if other != word)]
            if moved := set(others) & set(grid.alternatives(word)):
                raise ConfigError(
                    f"{place}.cross.{word}", f"`{moved.pop()}` moves it too. Remove one of the two."
                )
        if lists:
            own_grid[part] = lists
    if not all(set(point.setting) & set(SPLITS.names) for point in grid.points(centre, own_grid)):
        centre = DEFAULT_SPLIT | centre
    return centre, own_grid


def _check_points(experiment: Experiment, stored: Network | None) -> None:
    """Refuse a point of the grid that the data do not allow."""
    for point in experiment.points:
        place = f"at {point.sweep} = {point.value}, " if "sweeps" in experiment.grid else ""
        if "published" in point.setting and not (stored and stored.has_splits):
            raise ConfigError(
                experiment.key,
                "these data have no published split. Give them `split` or `split_file`, or "
                "choose another split.",
            )
        if experiment.generator == "pdcbm":
            try:
                model_parameters(grid.parameters_of(point.setting))
            except WilnetError as error:
                raise ConfigError(experiment.key, f"{place}{error}") from None
