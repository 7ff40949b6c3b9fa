"""Run a task. Python, the command and the study all come through here."""

from dataclasses import replace
from typing import Any

from wilnet.api.request import Request
from wilnet.api.results.classes import Result
from wilnet.api.results.tables import Comparison, Ranking
from wilnet.api.results.values import Estimation
from wilnet.api.shortlists import lengths_of
from wilnet.api.tasks.classes import predict_network
from wilnet.api.tasks.comparison import compare_network
from wilnet.api.tasks.ranking import rank_network
from wilnet.api.tasks.values import estimate_network
from wilnet.options import InputOptions
from wilnet.readers import read_members_and_network, read_network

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
