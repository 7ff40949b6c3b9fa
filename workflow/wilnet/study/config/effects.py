"""Refuse the keys that are valid one by one, but can have no effect in the study as a whole."""

from collections.abc import Mapping

from wilnet.methods import ORACLE
from wilnet.study.config.methods import has_features
from wilnet.study.config.networks import Network
from wilnet.study.config.schema import Config, ConfigError
from wilnet.study.experiment import Suite
from wilnet.study.grid import perturbations_of
from wilnet.study.sources import SOURCES
from wilnet.study.splits import SPLITS


def check_suite(suite: Suite, entry: Config, networks: Mapping[str, Network]) -> None:
    """Raise a `ConfigError` for a key of an entry that acts on none of its experiments."""
    if not suite.experiments:
        return
    for name, method in entry.get("methods", {}).items():
        is_conditional = method.keys() & {"only", "requires"}
        has_rivals = any(data.get("rivals", True) for data in entry["data"].values())
        if name not in suite.methods and not is_conditional and has_rivals:
            raise ConfigError(
                f"{suite.key}.methods.{name}",
                f"the {ORACLE} needs data from the pDCBM, without features or changed edges, "
                "and this entry has none. Remove it.",
            )
    points = [point for each in suite.experiments for point in each.points]
    users = [point.setting for point in points if "fewest_labels" in point.setting]
    is_for_shares = any(each.keys() & {"known", "unknown_rate"} for each in users)
    if users and not is_for_shares and entry.get("split", {}).keys() & set(SPLITS.names):
        raise ConfigError(
            f"{suite.key}.split.fewest_labels",
            "only a split by a share has a use for it. Remove it.",
        )
    settings = [
        point.setting
        for each in suite.experiments
        if each.generator in SOURCES.names
        for point in each.points
    ]
    if any("feature_signal" in each for each in settings) and not any(
        each.get("features") for each in settings
    ):
        raise ConfigError(suite.key, "`feature_signal` needs `features`. Add that, or remove it.")
    if "recovery" in suite.plots and any(each.generator != "pdcbm" for each in suite.experiments):
        raise ConfigError(f"{suite.key}.plot", "`recovery` shows only data from the pDCBM.")
    if not any(has_features(each, networks.get(each.network or "")) for each in suite.experiments):
        for each in suite.experiments:
            if any("feature_removal" in perturbations_of(point.setting) for point in each.points):
                raise ConfigError(
                    each.key,
                    "`feature_removal` finds no features. Give the data `features`, or remove it.",
                )


def check_networks(suites: list[Suite], networks: Mapping[str, Network], config: Config) -> None:
    """Raise a `ConfigError` for a key of a network that none of its experiments uses."""
    for name, network in networks.items():
        users = [(suite, e) for suite in suites for e in suite.experiments if e.network == name]
        is_split = any("published" in p.setting for _, each in users for p in each.points)
        if network.own_split_key and not is_split:
            raise ConfigError(
                f"{network.key}.{network.own_split_key}",
                "no experiment uses it. Add one with `split: published` under `experiments`.",
            )
        for key in config["datasets"].get(name, {}).keys() & {"part_of", "published"}:
            if all(suite.is_main for suite, _ in users):
                raise ConfigError(
                    f"{network.key}.{key}",
                    "only the table of an entry of `experiments` or `extras` shows it, and none "
                    "has this data set. Remove it.",
                )


def check_metrics(suites: list[Suite], config: Config) -> None:
    """Raise a `ConfigError` for an entry of `metrics` that no experiment records."""
    used = {name for suite in suites for each in suite.experiments for name in each.further_metrics}
    for name in config["metrics"].keys() - used:
        raise ConfigError(f"metrics.{name}", f"no experiment uses it. Give one `metric: {name}`.")
