"""Draw and store one replicate of an experiment's graphs, for every method to share."""

from dataclasses import replace

from wilnet.numerics.sampling import derive_seed
from wilnet.study import store
from wilnet.study.experiment import Entry
from wilnet.study.grid import Setting, parameters_of, points
from wilnet.study.seeds import graph_identity
from wilnet.study.sources import SOURCES


def run(
    *, generator: str, parameters: Setting, grid: Entry, replicate: int, seed: int, graphs: str
) -> None:
    """Store a graph for each point of the grid, or one for all if the points share it."""
    settings = [parameters_of(point.setting) for point in points(parameters, grid)]
    if all(each == settings[0] for each in settings):
        settings = settings[:1]
    store.save(graphs, (generate(generator, each, seed, replicate) for each in settings))


def generate(generator: str, parameters: Setting, seed: int, replicate: int) -> store.Instance:
    """Draw one graph. It keeps its identity, from which the seeds of its splits derive."""
    identity = graph_identity(generator, parameters)
    own_seed = derive_seed(seed, "graph", identity, replicate)
    if generator in SOURCES:
        instance = SOURCES[generator](seed=own_seed, **parameters)
    else:
        instance = SOURCES["function"](generator, parameters, own_seed)
    origin = {"identity": identity, "parameters": parameters}
    return replace(instance, facts=origin | instance.facts)
