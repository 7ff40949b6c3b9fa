"""Run `predict`, `estimate`, `rank` or `compare`, for Python, the command and the study alike."""

from dataclasses import replace
from typing import Any

from wilnet.data.targets import Members, Multilabel, Numbers
from wilnet.options import OPTIONS, InputOptions
from wilnet.readers import read_dataset
from wilnet.tasks.classes.fit import predict_classes
from wilnet.tasks.classes.result import Result
from wilnet.tasks.common.shortlists import lengths_of
from wilnet.tasks.comparison.fit import compare_methods
from wilnet.tasks.comparison.result import Comparison
from wilnet.tasks.multilabel.fit import predict_multilabel
from wilnet.tasks.ranking.fit import rank_candidates
from wilnet.tasks.ranking.result import Ranking
from wilnet.tasks.request import Request
from wilnet.tasks.values.fit import estimate_numbers
from wilnet.tasks.values.result import Estimation

AnyResult = Result | Estimation | Ranking | Comparison


def run_task(request: Request, graph: Any, known: Any, options: InputOptions) -> AnyResult:
    """Read the graph and what is `known` (labels, values or members), and return the result."""
    if request.task == "rank":
        return rank_candidates(read_dataset(graph, known, options, Members), request)
    if request.task == "compare":
        return compare_methods(read_dataset(graph, known, options, will_hold_out=True), request)
    result: Result | Estimation
    if request.task == "estimate":
        lengths = lengths_of(request.top, None)
        result = estimate_numbers(read_dataset(graph, known, options, Numbers), request)
    else:
        dataset = read_dataset(graph, known, options)
        lengths = lengths_of(request.top, dataset.class_names)
        predict = predict_multilabel if isinstance(dataset.target, Multilabel) else predict_classes
        result = predict(dataset, request)
    kept = {name: getattr(options, name) for name in OPTIONS if OPTIONS[name].is_inherited}
    return replace(result, shortlist_lengths=lengths, label_options=kept)
