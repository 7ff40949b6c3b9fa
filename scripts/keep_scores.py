"""Keep the scores of the standard suite: `python scripts/keep_scores.py [RESULTS_DIR]`.

First run `snakemake standard --config reuse_scores=False`. Rows of methods that have no scores in
the folder stay as they are, so that one method can be brought up to date by itself.
"""

import csv
import sys
from pathlib import Path

from wilnet import __version__
from wilnet.study.config.loading import completed
from wilnet.study.config.study import read_study
from wilnet.study.kept_scores import kept_file, kept_rows
from wilnet.study.planning.plan import Plan
from wilnet.study.planning.reuse import point_identities
from wilnet.study.scores import Row, as_tsv
from wilnet.system.files import write_text

_OF_THE_STUDY = ("experiment", "method", "replicate", "sweep", "value", "group")


def main(results: str = "results") -> None:
    """Write the table of kept scores."""
    plan, kept, rows = Plan(read_study(completed({}))), kept_rows(kept_file()), []
    for experiment in plan.study.suites["standard"].experiments:
        for method in experiment.methods:
            (identity,) = point_identities(plan, experiment.name, method)
            for replicate in experiment.replicates_of(method):
                path = Path(results, "scores", experiment.name, method, f"{replicate}.tsv")
                row = _read(path) if path.exists() else kept.get((identity, replicate))
                if row is None:
                    sys.exit(f"There is no {path}. Run the standard suite first.")
                place = {"identity": identity, "replicate": replicate}
                rows.append(place | {"of": f"{method} on {experiment.network}"} | row)
    write_text(kept_file(), as_tsv(rows))
    print(f"Wrote {len(rows)} rows to {kept_file()}.")


def _read(path: Path) -> Row:
    with path.open(encoding="utf-8", newline="") as file:
        (row,) = csv.DictReader(file, delimiter="\t")
    scores = {key: value for key, value in row.items() if key not in _OF_THE_STUDY}
    return scores | {"kept_from": __version__}


if __name__ == "__main__":
    main(*sys.argv[1:])
