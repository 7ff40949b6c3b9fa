"""Class shares, means and shortlists: how often their intervals hold, beside the labels alone.

The constants were chosen on eight of the development networks of `draws`, the first four tasks of
`values`, and simulations with seeds below 100. None of those is measured here.
"""

import warnings

import numpy as np
import pandas as pd
from scipy.special import stdtrit

import wilnet
from tests.benchmarks import draws, values, weak
from tests.benchmarks.common import process_per_core, show
from tests.numeric_fields import KINDS
from wilnet.evaluation.metrics import wilson_interval

NETWORKS = ("email", "simmons", "bitcoin_otc", "acm", "actor")
TARGETS = ("education", "unemployment", "migration", "days")
LENGTHS, MOST_CLASSES, CHOSEN = (10, 50, 200), 3, 25
# How the labels are drawn, and how often.
RANDOM = {"30 labels": 3, "5%": 3, "20%": 1, f"5%, {CHOSEN} chosen": 1, "5%, wil": 3}
BIASED = {"hubs": 1, "region": 1, "20 per class": 1, "a class four times as often": 1}
VALUES = {"20 values": 3, "10%": 2, "10%, hubs": 1, "10%, a region": 1}
WEAK_SEEDS, FIELD_SEEDS = range(7000, 7060), range(200, 209)


def labelled(name, how, seed):
    classes, generator = draws.load(name).classes, np.random.default_rng([seed, len(how)])
    nodes = np.flatnonzero(classes >= 0)
    if how in ("hubs", "region"):
        return draws.draw(name, how, seed).nodes
    if how == "20 per class":
        shuffled = pd.Series(generator.permutation(nodes))
        return shuffled.groupby(classes[shuffled]).head(20).to_numpy()
    size = {"30 labels": 30, "20%": nodes.size // 5}.get(how, max(nodes.size // 20, 40))
    odds = 1 + 3 * (classes[nodes] == draws.left_out(name, seed)) * (how in BIASED)
    return generator.choice(nodes, size, replace=False, p=odds / odds.sum())


def real_classes(name, how, seed):
    graph, classes = draws.load(name).graph, draws.load(name).classes
    known, only = labelled(name, how, seed), np.flatnonzero(classes >= 0)
    if "chosen" in how:
        only = np.random.default_rng(seed).choice(np.setdiff1d(only, known), CHOSEN, replace=False)
    result = wilnet.predict(
        graph.adjacency if graph.arcs is None else graph.arcs,
        pd.Series(classes[known], known),
        "wil" if "wil" in how else "auto",
        features=graph.features,
        directed=graph.arcs is not None,
        only=only.tolist() if only.size < classes.size else None,
    )
    return how, result, pd.Series(classes)


def weak_classes(seed):
    kind, result, truth = weak.predicted(seed)
    return f"simulated: {'noise' if kind == 'noise' else 'weak signal'}", result, truth


def real_values(target, how, seed):
    matrix, features, truth = values.load(target)
    known = truth[values.draw(matrix, truth, how, seed)]
    only = truth.index[truth.notna()].tolist() if truth.hasnans else None
    return how, wilnet.estimate(matrix, known, features=features, only=only), truth


def simulated_values(kind, seed):
    matrix, truth = KINDS[kind](seed)
    known = np.random.default_rng(seed).choice(truth.size, (20, 60, 200)[seed % 3], replace=False)
    result = wilnet.estimate(matrix, pd.Series(truth[known], known))
    return f"simulated: {kind}", result, pd.Series(truth)


def holds(low, actual, high):
    return float(low - 1e-9 <= actual <= high + 1e-9)


def shares(result, truth):
    """The labels alone give Wilson's interval, with the predicted nodes' own variance added."""
    hidden, known = truth[result.is_counted], truth[result.status == "known"]
    size, counted = 1 / (1 / len(known) + 1 / len(hidden)), result.labels[result.is_counted]
    if result.class_shares["share"].hasnans:
        return {"withheld": 1}
    rows = []
    for name, share, low, high in result.class_shares.itertuples():
        actual, own = np.mean(hidden == name), np.mean(known == name)
        plain = wilson_interval(own * size, size)
        errors = np.abs(np.array([share, own, np.mean(counted == name)]) - actual)
        rows.append([holds(low, actual, high), holds(plain[0], actual, plain[1])])
        rows[-1] += [(high - low) / np.ptp(plain), *errors]
    rows = np.array(rows)
    means = zip(("holds", "labels alone hold", "relative width"), rows.mean(axis=0), strict=False)
    worst = zip(("largest error", "of labels", "of counting"), rows[:, 3:].max(axis=0), strict=True)
    return {"withheld": 0, **dict(means), "widest": rows[:, 2].max(), **dict(worst)}


def means(result, truth):
    """The labels alone give Student's interval, with the predicted nodes' own variance added."""
    hidden, known = truth[result.is_counted], truth[result.status == "known"]
    if result.mean is None:
        return {"withheld": 1}
    (mean, low, high), actual = result.mean, hidden.mean()
    margin = stdtrit(len(known) - 1, 0.975) * known.std()
    margin *= np.sqrt(1 / len(known) + 1 / len(hidden))
    row = {"withheld": 0, "holds": holds(low, actual, high)}
    row["labels alone hold"] = holds(known.mean() - margin, actual, known.mean() + margin)
    row["relative width"] = row["widest"] = (high - low) / 2 / margin
    # Where one node has most of the total, these ratios only say whether it was drawn.
    if truth.min() >= 0 and truth.max() < truth.sum() / 2:
        row["total over truth"] = mean / actual
        row["that of the labels"] = known.mean() / actual
        row["that of the estimates"] = result.values[result.is_counted].mean() / actual
    return row


def shortlists(result, truth):
    hidden, rows = truth[result.is_counted], []
    for count in (count for count in LENGTHS if count < len(hidden)):
        if isinstance(result, wilnet.Estimation):
            highest = hidden.sample(frac=1, random_state=0).nlargest(count)  # ties fall by chance
            pairs = [(result.top(count), highest.index)]
        else:
            names = np.random.default_rng(0).permutation(result.probabilities.columns)
            pairs = [
                (result.top(n, count), hidden.index[hidden == n]) for n in names[:MOST_CLASSES]
            ]
        for table, members in pairs:
            if (expected := table.attrs["expected_precision"]) is None:
                return {"withheld": 1}
            hits = table.index.isin(members).sum()
            row = {"holds": holds(expected.low, hits / count, expected.high)}
            row |= {"width": expected.high - expected.low}
            row["too high by"] = expected.estimate - hits / count
            row["error"] = abs(row["too high by"])
            row["recall's error"] = abs(
                table.attrs["expected_recall"] - hits / max(len(members), 1)
            )
            rows.append(row)
    return {"withheld": 0, **pd.DataFrame(rows).mean()}


def problems():
    for name in NETWORKS:
        for how, count in (RANDOM | BIASED).items():
            yield from ((real_classes, name, how, seed) for seed in range(10, 10 + count))
    yield from ((weak_classes, seed) for seed in WEAK_SEEDS)
    for target in TARGETS:
        for how, count in VALUES.items():
            yield from ((real_values, target, how, seed) for seed in range(10, 10 + count))
    for kind in KINDS:  # a total of long-tailed values varies most, so it gets more runs
        seeds = range(200, 236) if kind == "skewed" else FIELD_SEEDS
        yield from ((simulated_values, kind, seed) for seed in seeds)


def measure(how, result, truth):
    is_numbers = isinstance(result, wilnet.Estimation)
    shift = result.uncertainty.shift
    about = {"labels": how, "alarm": float(shift.is_biased or shift.is_per_class)}
    what, judge = ("Means", means) if is_numbers else ("Shares", shares)
    lists = f"Shortlists of {'numbers' if is_numbers else 'classes'}"
    return [
        {"table": what, **about, **judge(result, truth)},
        {"table": lists, **about, **shortlists(result, truth)},
    ]


def run(problem):
    warnings.simplefilter("ignore", wilnet.WilnetWarning)
    return measure(*problem[0](*problem[1:]))


def report(rows):
    for title, table in pd.DataFrame(rows).groupby("table", sort=False):
        table = table.drop(columns="table").dropna(axis=1, how="all")
        is_biased = table["labels"].isin([*BIASED, "10%, hubs", "10%, a region"])
        totals = table.assign(labels=np.where(is_biased, "all biased", "all random"))
        groups = pd.concat([table, totals]).groupby("labels", sort=False)
        found = groups.mean().assign(runs=groups.size())
        if "widest" in found:
            found["widest"] = groups["widest"].max()
        show(found.round(3).rename_axis(title).reset_index().to_dict("records"))


def main(arguments):
    with process_per_core() as pool:
        report([row for rows in pool.map(run, problems()) for row in rows])
