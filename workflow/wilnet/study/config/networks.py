"""The real networks of a study: where their files are, and how they are prepared."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from wilnet.errors import suggest
from wilnet.options import OPTION_NAMES, as_list
from wilnet.study.config.schema import Config, ConfigError, load_yaml
from wilnet.study.locations import find_input, workflow_root

SOURCE_KEYS = ("file", "graph", "builtin", "catalogue")
# For each role of a file, the key that names a published one in place of the user's own.
PUBLISHED = {
    "graph": "file",
    "labels": "labels_file",
    "features": "features_file",
    "split": "split_file",
}
_PREPARATION = (
    *OPTION_NAMES,
    "keep",
    "drop",
    "fewest_members",
    "largest_component",
    "split_format",
)
NETWORK_KEYS = (
    *PUBLISHED,
    *PUBLISHED.values(),
    *_PREPARATION,
    "builtin",
    "catalogue",
    "sha256",
    "sources",
)
# What a network that is not read from a file can still be asked for.
_OF_BUILTIN = (
    "builtin",
    "label_column",
    "id_column",
    "id_type",
    "unknown",
    "weight_column",
    "unweighted",
    "directed",
    "signed",
    "edge_type_column",
    "edge_features",
    "time_column",
    "keep",
    "drop",
    "fewest_members",
    "largest_component",
    "split",
    "split_file",
    "split_format",
)


@dataclass(frozen=True)
class Network:
    """A real network, with the keys of the config's entry that say how it is read."""

    key: str  # where the config defines it
    entry: Config
    size: Config  # its nodes, classes and so on, as far as the catalogue gives them
    own_split_key: str | None  # with which the config, and not the catalogue, gives it splits

    @property
    def source(self) -> str:
        """The name of the function in `wilnet.study.sources` that reads it."""
        return str(self.entry.get("builtin", "files"))

    @property
    def has_features(self) -> bool:
        """Whether the config asks for any features."""
        keys = "features", "features_file", "feature_columns", "edge_features"
        return any(self.entry.get(key) for key in keys)

    @property
    def has_splits(self) -> bool:
        """Whether it comes with splits of its own."""
        return "split" in self.entry or "split_file" in self.entry

    @property
    def is_published(self) -> bool:
        """Whether all its files are published ones, and not the user's."""
        return not any(self.own_files.values())

    @property
    def published_files(self) -> dict[str, str]:
        """The names of the files to download, by their role."""
        return {role: self.entry[key] for role, key in PUBLISHED.items() if key in self.entry}

    @property
    def own_files(self) -> dict[str, list[str]]:
        """The paths of the user's own files, by their role."""
        return {role: paths_in(self.entry, role) for role in PUBLISHED}

    @property
    def options(self) -> Config:
        """The keywords for its source, apart from its files."""
        files = [*self.published_files, *(role for role, own in self.own_files.items() if own)]
        keys = [key for key in _PREPARATION if key in self.entry and key not in files]
        return {key: self.entry[key] for key in keys}


def network(key: str, entry: Config) -> Network:
    """Return the network that an entry defines, and refuse the keys that cannot act on it."""
    if sum(source in entry for source in SOURCE_KEYS) != 1:
        raise ConfigError(key, "give exactly one of `file`, `graph`, `builtin` and `catalogue`.")
    size, split_key = {}, next((name for name in ("split", "split_file") if name in entry), None)
    if "catalogue" in entry:
        listed = listed_network(entry["catalogue"], f"{key}.catalogue")
        if entry.keys() & NETWORK_KEYS <= {"catalogue", "largest_component"}:
            size = listed["size"]
        entry = _changed_copy(listed, entry)
    found = Network(
        key, {name: entry[name] for name in NETWORK_KEYS if name in entry}, size, split_key
    )
    for role in found.published_files:
        if found.own_files[role]:
            raise ConfigError(f"{key}.{role}", f"give this or `{PUBLISHED[role]}`, but not both.")
    for name, needed in (("sha256", "file"), ("sources", "sha256")):
        if name in entry and needed not in entry:
            raise ConfigError(f"{key}.{name}", f"it needs `{needed}` beside it.")
    if "split_format" in entry and not found.has_splits:
        raise ConfigError(f"{key}.split_format", "it needs `split` or `split_file` beside it.")
    if entry.get("multilabel") or "label_separator" in entry:
        name = "multilabel" if entry.get("multilabel") else "label_separator"
        raise ConfigError(f"{key}.{name}", "experiments take one class for each node. Remove it.")
    if "builtin" in entry:
        # A table of features may need any of the options for reading.
        allowed = set(NETWORK_KEYS if found.has_features else _OF_BUILTIN)
        allowed -= {"labels", "labels_file"}
        for name in found.entry.keys() - allowed:
            raise ConfigError(f"{key}.{name}", "it has no effect beside `builtin`. Remove it.")
    return found


@cache
def catalogue() -> Config:
    """Return the data sets that a config can name, which must not be changed."""
    return load_yaml(workflow_root() / "resources/datasets.yaml")


def listed_network(name: str, key: str, others: Iterable[str] = ()) -> Config:
    """Return the catalogue's entry of a name. A wrong one may have meant one of the `others`."""
    if name not in catalogue():
        raise ConfigError(
            key,
            f"there is no data set {name!r}.{suggest(name, [*catalogue(), *others])} "
            "`wilnet datasets` lists those that have names. Define your own under `datasets`.",
        )
    return {"largest_component": False} | catalogue()[name]


def _changed_copy(original: Config, changes: Config) -> Config:
    """Return an entry with changes. A file of the user's replaces the published one of its role."""
    replaced = [PUBLISHED[role] for role in PUBLISHED if changes.get(role) not in (None, True)]
    if changes.keys() & {"split", "split_file"}:
        replaced.append("split_format")
    kept = {key: value for key, value in original.items() if key not in replaced}
    return kept | {key: value for key, value in changes.items() if key != "catalogue"}


def paths_in(entry: Config, key: str) -> list[str]:
    """Return the paths under a key, which may also hold `true` or a list."""
    return [find_input(path) for path in as_list(entry.get(key)) if isinstance(path, str)]


def downloads(networks: Iterable[Network]) -> dict[str, Config]:
    """Return the checksum and the sources of each published file, as far as they are known."""
    found: dict[str, Config] = {}
    stated: dict[tuple[str, str], Network] = {}
    for each in networks:
        for name in each.published_files.values():
            found.setdefault(name, dict(_shipped_sources().get(name, {})))
        for key in each.entry.keys() & {"sha256", "sources"}:
            name = each.entry["file"]
            first = stated.setdefault((name, key), each)
            if first.entry[key] != each.entry[key]:
                raise ConfigError(
                    f"{each.key}.{key}", f"{first.key} gives another for {name}. Make them agree."
                )
            found[name][key] = each.entry[key]
    return {name: dict(sorted(download.items())) for name, download in found.items()}


@cache
def _shipped_sources() -> Config:
    return load_yaml(workflow_root() / "resources/sources.yaml")
