"""The entries of `predictions`: which task each is, and whether all its keys serve that task."""

from dataclasses import dataclass

from wilnet.methods import DEFAULT_METHOD
from wilnet.options import OPTIONS
from wilnet.study.config.methods import checked_method
from wilnet.study.config.networks import paths_in
from wilnet.study.config.schema import Config, ConfigError

# By task, the key that holds what is known.
_KNOWN = {"rank": "members", "estimate": "values", "predict": "labels"}
_OF_CLASSES = ("labels", "method", "params", "objective")
_UNUSED = {
    "predict": (),
    "estimate": _OF_CLASSES,
    "rank": (
        *_OF_CLASSES,
        "values",
        "coverage",
        "top",
        "doubt",
        "novelty",
    ),
}
_DEFAULTS = {"method": DEFAULT_METHOD, "objective": "accuracy"}


@dataclass(frozen=True)
class Prediction:
    """A network to label, estimate or rank."""

    key: str  # where the config defines it
    task: str
    files: dict[str, list[str]]  # by the config's key
    options: Config

    @property
    def known_files(self) -> list[str]:
        """The file of labels, values or members, unless the graph's own file has those."""
        return self.files[_KNOWN[self.task]]


def prediction(key: str, entry: Config) -> Prediction:
    """Return the prediction that an entry asks for, and refuse the keys that it cannot use."""
    task = next((task for task, known in _KNOWN.items() if entry.get(known)), "predict")
    unused = [*_UNUSED[task], *(name for name in OPTIONS if task in OPTIONS[name].not_for)]
    for name in unused:
        if entry.get(name) and entry[name] != _DEFAULTS.get(name):
            raise ConfigError(
                f"{key}.{name}", f"it has no effect beside `{_KNOWN[task]}`. Remove one of the two."
            )
    checked_method(entry, key)
    files = {name: paths_in(entry, name) for name in ("graph", _KNOWN[task], "features", "only")}
    left_out = {*unused, *_KNOWN.values(), *(name for name in files if files[name])}
    options = {name: value for name, value in entry.items() if name not in left_out}
    return Prediction(key, task, files, options)
