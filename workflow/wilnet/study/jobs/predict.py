"""Label, estimate or rank a user's network as part of the study."""

import inspect
import shlex
import warnings
from typing import Any

from wilnet.api import estimate_network, predict_network, rank_network
from wilnet.api.summary import answers as summary
from wilnet.api.summary import reading
from wilnet.api.summary.classes import trust_lines
from wilnet.api.summary.values import estimation_lines
from wilnet.api.tasks.values import DEFAULT_COVERAGE
from wilnet.errors import WilnetWarning
from wilnet.evaluation.decision import ACCURACY
from wilnet.methods import DEFAULT_METHOD
from wilnet.options import InputOptions, split_options
from wilnet.output.files import Saved, table_of, write
from wilnet.readers import read_members_and_network, read_network
from wilnet.study.locations import by_role


def run(
    inputs: list[str], outputs: list[str], *, roles: list[str], templates: list[str], **entry: Any
) -> None:
    """The checksums in `templates` are there to make a change rerun this job."""
    entry |= by_role(roles, inputs)
    options, entry = split_options(entry)
    task = _rank if "members" in entry else _estimate if entry.get("values") else _predict
    takes = inspect.signature(task).parameters
    for key, value in entry.items():
        if key not in takes and value and (key, value) != ("method", DEFAULT_METHOD):
            what = "A ranking" if task is _rank else "An estimate"
            warnings.warn(f"{what} has no use for `{key}`.", WilnetWarning, stacklevel=1)
    arguments = {key: value for key, value in entry.items() if key in takes}
    print("\n".join(task(options, outputs, **arguments)))


def _write(result: Saved, outputs: list[str], **columns: bool) -> None:
    table = table_of(result, **columns)
    for path in outputs:
        write(result, path, table, command=f"wilnet run {shlex.quote(path)}")


def _predict(
    options: InputOptions,
    outputs: list[str],
    *,
    graph: str,
    seed: int,
    method: str,
    labels: str | None = None,
    params: dict[str, Any] | None = None,
    objective: str = ACCURACY,
    coverage: float | None = None,
    doubt: bool = False,
    novelty: bool = False,
    reasons: bool = False,
) -> list[str]:
    network = read_network(graph, labels, options)
    result = predict_network(
        network, method, params or {}, seed, objective=objective, coverage=coverage
    )
    _write(result, outputs, doubt=doubt, novelty=novelty, reasons=reasons)
    lines = reading.reading_lines(network) + summary.prediction_lines(result, method)
    return lines + trust_lines(result)


def _estimate(
    options: InputOptions,
    outputs: list[str],
    *,
    graph: str,
    seed: int,
    values: str | bool,
    coverage: float = DEFAULT_COVERAGE,
    doubt: bool = False,
    novelty: bool = False,
    reasons: bool = False,
) -> list[str]:
    network = read_network(graph, None if values is True else values, options, as_numbers=True)
    found = estimate_network(network, coverage, seed)
    _write(found, outputs, doubt=doubt, novelty=novelty, reasons=reasons)
    return reading.reading_lines(network) + estimation_lines(found)


def _rank(
    options: InputOptions, outputs: list[str], *, graph: str, seed: int, members: str
) -> list[str]:
    network, lists = read_members_and_network(graph, members, options)
    ranked = rank_network(network, lists, seed)
    _write(ranked, outputs)
    return summary.ranking_lines(network, ranked)
