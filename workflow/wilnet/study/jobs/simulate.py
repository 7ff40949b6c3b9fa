"""Draw and store one replicate of an experiment's graphs, for every method to share."""

from dataclasses import replace

from wilnet.study import store
from wilnet.study.experiment import Entry
from wilnet.study.grid import Setting, parameters_of, points
from wilnet.study.seeds import graph_identity
from wilnet.study.sources import SOURCES
from wilnet.support.seeds import derive_seed


def run(
    *, generator: str, parameters: Setting, grid: Entry, replicate: int, seed: int, graphs: str
) -> None:
    """Store a graph for each point of the grid."""
    settings = [parameters_of(point.setting) for point in points(parameters, grid)]
    store.save(graphs, (generate(generator, each, seed, replicate) for each in settings))


def generate(generator: str, parameters: Setting, seed: int, replicate: int) -> store.Instance:
    """Draw one graph. It keeps its identity, from which the seeds of its splits derive."""
    identity = graph_identity(generator, parameters)
    own_seed = derive_seed(seed, "graph", identity, replicate)
    instance = SOURCES[generator](seed=own_seed, **parameters)
    return replace(instance, facts={"identity": identity} | instance.facts)
