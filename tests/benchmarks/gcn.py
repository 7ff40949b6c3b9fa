"""Time of `auto` and of an untuned GCN on the tasks with features, with 5% known and no reuse."""

from dataclasses import replace
from importlib.util import find_spec

from tests.benchmarks.common import best_time, show
from tests.benchmarks.trust import draw
from tests.real_data import TASKS, load_task
from wilnet.evaluation.classify import classify
from wilnet.study.config.networks import network

METHODS = {"auto": "auto", "GCN": "wilnet.peers.gcn:gcn"}


def seconds(name, method):
    instance = load_task(name)
    graph, known = replace(instance.graph, _memo={}), draw(instance, "uniform", 0)
    return best_time(lambda: classify(graph, known, method), 1)[0]


def main(arguments):
    if not find_spec("torch_geometric"):
        print("The GCN is not installed: pip install '.[gcn]'")
        return
    for method in METHODS.values():
        seconds("texas", method)  # loads the libraries
    tasks = [name for name, entry in TASKS.items() if network(name, entry).has_features]
    rows = []
    for title, method in METHODS.items():
        times = {name: seconds(name, method) for name in tasks}
        times["total"] = sum(times.values())
        rows.append({"": title} | {name: f"{value:.1f}" for name, value in times.items()})
    show(rows)
