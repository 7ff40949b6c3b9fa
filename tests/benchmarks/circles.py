"""A network like real ones: full of triangles, with hubs, and with unequal classes."""

import numpy as np
import pyarrow
import pyarrow.csv

SHARES = np.array([0.3, 0.2, 0.15, 0.12, 0.09, 0.07, 0.04, 0.03])
CIRCLE = 25


def circles(nodes, seed=0, degree=10, shares=SHARES):
    """Sources, targets and classes.

    Three edges in five lie inside circles of 25, most of whose members share a class. The others
    join heavy-tailed ends anywhere, of one class a little more often than by chance. Ids are
    shuffled, so that neighbours are not near each other in memory.
    """
    generator = np.random.default_rng(seed)
    classes = generator.choice(shares.size, nodes // CIRCLE, p=shares).repeat(CIRCLE)
    strays = generator.random(nodes) < 0.1
    classes[strays] = generator.choice(shares.size, strays.sum(), p=shares)
    inner = generator.integers(nodes, size=3 * degree * nodes // 10)
    fellow = inner // CIRCLE * CIRCLE + (inner + generator.integers(1, CIRCLE, inner.size)) % CIRCLE

    order = np.argsort(classes, kind="stable")
    reach = np.cumsum(1 + generator.pareto(1.5, nodes).clip(max=5000))
    bounds = np.append(0, reach[np.cumsum(np.bincount(classes)) - 1])

    def draw(low, high):
        return order[np.searchsorted(reach, generator.uniform(low, high, degree * nodes // 5))]

    outer = draw(0, reach[-1])
    alike = generator.random(outer.size) < 0.2
    own = classes[outer]
    other = draw(np.where(alike, bounds[own], 0), np.where(alike, bounds[own + 1], reach[-1]))
    ids = generator.permutation(nodes)
    return ids[np.append(inner, outer)], ids[np.append(fellow, other)], classes[np.argsort(ids)]


def values_of(classes):
    """Skewed, around a level for each class."""
    noise = np.random.default_rng(3).standard_normal(classes.size)
    return np.exp(8 + 0.4 * classes + 0.4 * noise).round()


def write_files(folder, nodes, labels, features=0):
    """The tables and features.npy; returns the classes, and which nodes are hidden."""
    sources, targets, classes = circles(nodes)
    known = np.random.default_rng(1).choice(nodes, labels, replace=False)
    options = pyarrow.csv.WriteOptions(quoting_style="none", include_header=False)
    tables = {
        "edges": {"source": sources, "target": targets},
        "labels": {"node": known, "class": classes[known]},
        "values": {"node": known, "value": values_of(classes)[known]},
    }
    for name, columns in tables.items():
        with (folder / f"{name}.csv").open("wb") as file:
            file.write(",".join(columns).encode() + b"\n")
            pyarrow.csv.write_csv(pyarrow.table(columns), file, options)
    if features:
        generator = np.random.default_rng(2)
        centres = 0.1 * generator.standard_normal((SHARES.size, features), np.float32)
        noise = generator.standard_normal((nodes, features), np.float32)
        np.save(folder / "features.npy", noise + centres[classes])
    return classes, ~np.isin(np.arange(nodes), known)
