"""What each base learner of auto earns: the accuracy lost without it, and the time it takes.

On the development tasks, with and without their features, and on the study's three networks.
"""

import time
from dataclasses import replace

import numpy as np
import pandas as pd

from tests.benchmarks.common import process_per_core, show
from tests.real_data import TASKS, load_network, load_task
from wilnet.known import Known
from wilnet.methods.auto.learners import applicable
from wilnet.methods.auto.meta_learners import fit_logistic
from wilnet.methods.auto.stacking import NO_FOLD, OutOfFold, Stacker
from wilnet.methods.auto.tasks.classes import Classification, log_prior
from wilnet.study.splitting import choose_nodes

STUDY = ("polblogs", "simmons", "caltech")
RATES, SPLITS, TESTED = (0.95, 0.8), 4, 3000


def cases(part="development"):
    for name in (name for name, task in TASKS.items() if task["part_of"] == part):
        yield name, False
        if any(key.startswith("feature") for key in TASKS[name]):
            yield name, True
    yield from ((name, False) for name in STUDY if part == "development")


def predictions(name, is_withheld, splits=SPLITS):
    """Yield for each split the learners, their seconds, and out-of-fold and test predictions."""
    instance = load_network(name) if name in STUDY else load_task(name)
    graph = instance.graph
    graph = replace(graph, features=None, _memo={}) if is_withheld else graph
    for rate in RATES:
        for seed in range(splits):
            generator = np.random.default_rng(seed)
            split = {"unknown_rate": rate, "fewest_labels": 20}
            shown = choose_nodes(instance, split, generator, seed).training
            known = Known(graph.node_count, instance.class_count, shown, instance.classes[shown])
            known, old_numbers = known.by_frequency()
            task, learners = Classification(graph, known, seed), applicable(graph, known)
            out_of_fold = Stacker(task).out_of_fold(learners, task.folds())
            train, seconds = task.training_set(NO_FOLD, is_final=True), []
            for learner in learners:
                started = time.process_time()
                learner(train)
                seconds.append(time.process_time() - started)
            nodes = np.setdiff1d(np.flatnonzero(instance.classes >= 0), known.nodes)
            nodes = generator.permutation(nodes)[:TESTED]
            is_class = instance.classes[nodes, None] == old_numbers
            test = OutOfFold(
                nodes=nodes,
                targets=np.where(is_class.any(axis=1), is_class.argmax(axis=1), -1),
                predictions=np.dstack([learner(train)[nodes] for learner in learners]),
                baseline=np.tile(log_prior(known), (nodes.size, 1)),
            )
            yield learners, seconds, out_of_fold, test


def accuracy(learners, out_of_fold, test, without=None):
    kept = [number for number, learner in enumerate(learners) if learner is not without]
    rows, test = (replace(r, predictions=r.predictions[..., kept]) for r in (out_of_fold, test))
    meta = fit_logistic([learners[number] for number in kept], rows)
    return 100 * np.mean(meta.predict(test).probabilities.argmax(axis=1) == test.targets)


def earnings(case):
    rows = []
    for learners, seconds, *data in predictions(*case):
        full = accuracy(learners, *data)
        rows += [
            {"learner": each.name, "earns": full - accuracy(learners, *data, each), "time": share}
            for each, share in zip(learners, 100 * np.array(seconds) / sum(seconds), strict=True)
        ]
    task = case[0] + ", no features" * case[1]
    return pd.DataFrame(rows).groupby("learner", sort=False).mean().assign(task=task)


def main(arguments):
    with process_per_core() as pool:
        table = pd.concat(pool.map(earnings, cases()))
    show(
        [
            {
                "learner": name,
                "tasks": len(rows),
                "mean points": f"{rows['earns'].mean():+.2f}",
                "most": f"{rows['earns'].max():+.2f}",
                "on": rows["task"].iloc[rows["earns"].argmax()],
                "share of the time": f"{rows['time'].mean():.0f}%",
            }
            for name, rows in table.groupby("learner", sort=False)
        ]
    )
