"""Refuse the keys that are valid one by one, but can have no effect in the study as a whole."""

from collections.abc import Mapping

from wilnet.methods import ORACLE
from wilnet.study.config.networks import Network
from wilnet.study.config.schema import Config, ConfigError
from wilnet.study.experiment import Experiment, Suite
from wilnet.study.grid import perturbations_of
from wilnet.study.splits import SPLIT_OPTIONS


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
                f"the {ORACLE} needs data from the pDCBM, and this entry has none. Remove it.",
            )
    points = [point for each in suite.experiments for point in each.points]
    for option in SPLIT_OPTIONS:
        users = [point for point in points if option in point.setting]
        is_beside = {option, "published"} <= entry.get("split", {}).keys()
        if is_beside and all("published" in point.setting for point in users):
            raise ConfigError(
                f"{suite.key}.split.{option}", "a published split has no use for it. Remove it."
            )
    if "recovery" in suite.plots and any(each.generator != "pdcbm" for each in suite.experiments):
        raise ConfigError(f"{suite.key}.plot", "`recovery` shows only data from the pDCBM.")
    if not any(_may_lose_features(each, networks) for each in suite.experiments):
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
        if network.has_splits and not is_split:
            raise ConfigError(
                f"{network.key}.{'split' if 'split' in network.entry else 'split_file'}",
                "no experiment uses it. Add one with `split: published` under `experiments`.",
            )
        for key in config["datasets"].get(name, {}).keys() & {"part_of", "published"}:
            if all(suite.is_main for suite, _ in users):
                raise ConfigError(
                    f"{network.key}.{key}",
                    "only the table of an entry of `experiments` or `extras` shows it, and none "
                    "has this data set. Remove it.",
                )


def _may_lose_features(experiment: Experiment, networks: Mapping[str, Network]) -> bool:
    return bool(experiment.network and networks[experiment.network].has_features)
