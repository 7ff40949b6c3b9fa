"""Read a real network from its source, and store it."""

from wilnet.notices import CONFIG, spelt_for
from wilnet.study import store
from wilnet.study.experiment import Entry
from wilnet.study.locations import given_files
from wilnet.study.sources import SOURCES
from wilnet.system.files import DamagedFileError, sha256


def run(
    *,
    source: str,
    graph: list[str],
    labels: list[str],
    features: list[str],
    split: list[str],
    options: Entry,
    checksums: Entry,
    stored: str,
) -> None:
    """Store the network. `checksums` has the SHA-256 of those files that were downloaded."""
    files = given_files(graph=graph, labels=labels, features=features, split=split)
    for role, checksum in checksums.items():
        if checksum != sha256(files[role]):
            raise DamagedFileError(files[role], "wrong checksum")
    with spelt_for(CONFIG):
        store.save(stored, [SOURCES[source](**options, **files)])
