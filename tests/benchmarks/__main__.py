import argparse
import importlib
import os
import platform

from wilnet.system.threads import thread_count

NAMES = (
    "ranking",
    "multilabel",
    "values",
    "kinds",
    "tabular",
    "edge_features",
    "forecast",
    "answers",
    "suggest",
    "reasons",
    "learners",
    "trust",
    "bias",
    "groups",
    "weak",
    "files",
    "dense",
    "sweep",
    "growth",
    "large",
    "scaling",
    "reading",
    "latency",
    "study",
    "cluster",
)

if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        prog="python -m tests.benchmarks",
        description="Measure wilnet beside its peers, which `pip install '.[peers]'` adds.",
    )
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help=f"{', '.join(NAMES)} (default: all)"
    )
    parser.add_argument("--replicates", type=int, default=50, help="for study")
    parser.add_argument("--keep", metavar="FOLDER", help="where study leaves its results")
    parser.add_argument("--dry-run", action="store_true", help="load them, but measure nothing")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(NAMES):
        parser.error(f"no benchmark {unknown.pop()!r}")
    print(f"{platform.platform()}, {os.cpu_count()} cores, {thread_count()} threads")
    for name in arguments.names or NAMES:
        print(f"\n## {name}\n", flush=True)
        benchmark = importlib.import_module(f"tests.benchmarks.{name}")
        if not arguments.dry_run:
            benchmark.main(arguments)
