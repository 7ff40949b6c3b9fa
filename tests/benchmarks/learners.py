"""What each of auto's experts earns: the accuracy that is lost without it, and the time it takes.

On the development tasks, with and without their features, and on the study's three networks.
"""

import time
from dataclasses import replace

import numpy as np
import pandas as pd

from tests.benchmarks.common import process_per_core, show
from tests.real_data import TASKS, load_network, load_task
from wilnet.methods.auto.folds import split
from wilnet.methods.auto.learners import EXPERTS
from wilnet.methods.auto.learners.base import Case
from wilnet.methods.auto.meta_learners import Opinions
from wilnet.methods.auto.tasks.classes import Classes, log_shares
from wilnet.study.jobs import evaluate

STUDY = ("polblogs", "simmons", "caltech")
RATES, SPLITS, TESTED = (0.95, 0.8), 4, 3000


def cases(part="development"):
    for name in (name for name, task in TASKS.items() if task["part_of"] == part):
        yield name, False
        if any(key.startswith("feature") for key in TASKS[name]):
            yield name, True
    yield from ((name, False) for name in STUDY if part == "development")


def opinions(name, is_withheld, splits=SPLITS):
    """For each split: the experts, their seconds, and opinions of held-out and of hidden nodes."""
    instance = load_network(name) if name in STUDY else load_task(name)
    graph = instance.graph
    graph = replace(graph, features=None, _memo={}) if is_withheld else graph
    for rate in RATES:
        for seed in range(splits):
            generator = np.random.default_rng(seed)
            known = evaluate.split(instance, rate, generator, 20)
            known, old_numbers = known.by_frequency()
            experts = [expert for expert in EXPERTS if expert.applies(graph, known)]
            asked = Classes(graph, known, seed)
            held = asked.opinions(experts, split(len(known), seed))
            case, seconds, said = Case(graph, known, slice(None), seed), [], []
            for expert in experts:
                started = time.process_time()
                said.append(case.recall(expert.opine))
                seconds.append(time.process_time() - started)
            nodes = np.setdiff1d(np.flatnonzero(instance.classes >= 0), known.nodes)
            nodes = generator.permutation(nodes)[:TESTED]
            truth = (instance.classes[nodes, None] == old_numbers) @ (
                np.arange(len(old_numbers)) + 1
            )
            shares = np.tile(log_shares(known), (nodes.size, 1))
            log_odds = np.dstack([each[nodes] for each in said])
            hidden = Opinions(log_odds, shares, shares < 0, truth - 1, nodes)
            yield [expert.name for expert in experts], seconds, held, hidden


def accuracy(names, held, hidden, without=()):
    kept = [number for number, name in enumerate(names) if name not in without]
    held, hidden = (replace(each, log_odds=each.log_odds[..., kept]) for each in (held, hidden))
    by_name = {expert.name: expert for expert in EXPERTS}
    pool = Classes(None, None, 0).weigh([by_name[names[number]] for number in kept], held)
    return 100 * np.mean(pool.answers(hidden).argmax(axis=1) == hidden.classes)


def earnings(case):
    rows = []
    for names, seconds, held, hidden in opinions(*case):
        full = accuracy(names, held, hidden)
        rows += [
            {"expert": name, "earns": full - accuracy(names, held, hidden, [name]), "time": share}
            for name, share in zip(names, 100 * np.array(seconds) / sum(seconds), strict=True)
        ]
    task = case[0] + ", no features" * case[1]
    return pd.DataFrame(rows).groupby("expert", sort=False).mean().assign(task=task)


def main(arguments):
    with process_per_core() as pool:
        table = pd.concat(pool.map(earnings, cases()))
    show(
        [
            {
                "expert": name,
                "tasks": len(rows),
                "mean points": f"{rows['earns'].mean():+.2f}",
                "most": f"{rows['earns'].max():+.2f}",
                "on": rows["task"].iloc[rows["earns"].argmax()],
                "share of the time": f"{rows['time'].mean():.0f}%",
            }
            for name, rows in table.groupby("expert", sort=False)
        ]
    )
