"""Run a task. Python, the command and the study all come through here."""

from dataclasses import replace
from typing import Any

from wilnet.options import InputOptions
from wilnet.readers import read_members_and_network, read_network
from wilnet.tasks.classes.fit import predict_network
from wilnet.tasks.classes.result import Result
from wilnet.tasks.common.shortlists import lengths_of
from wilnet.tasks.common.table_result import Comparison, Ranking
from wilnet.tasks.comparison.fit import compare_network
from wilnet.tasks.ranking.fit import rank_network
from wilnet.tasks.request import Request
from wilnet.tasks.values.fit import estimate_network
from wilnet.tasks.values.result import Estimation

AnyResult = Result | Estimation | Ranking | Comparison


def run_task(request: Request, graph: Any, known: Any, options: InputOptions) -> AnyResult:
    """Read the graph and what is `known` (labels, values or members), and return the result."""
    if request.task == "rank":
        return rank_network(*read_members_and_network(graph, known, options), request)
    kept = {name: getattr(options, name) for name in ("unknown", "decimal", "label_separator")}
    if request.task == "estimate":
        lengths = lengths_of(request.top, None)
        network = read_network(graph, known, options, as_numbers=True)
        return replace(
            estimate_network(network, request), shortlist_lengths=lengths, label_options=kept
        )
    network = read_network(graph, known, options, will_hold_out=request.task == "compare")
    if request.task == "compare":
        return compare_network(network, request)
    lengths = lengths_of(request.top, network.class_names)
    return replace(predict_network(network, request), shortlist_lengths=lengths, label_options=kept)
