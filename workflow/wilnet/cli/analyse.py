"""The commands that read a user's network: predict, estimate, rank, inspect and compare."""

import json
import shlex
import sys
from argparse import Namespace
from typing import Any

import pandas as pd

from wilnet import methods
from wilnet.api import (
    compare_network,
    estimate_network,
    predict_network,
    rank_network,
)
from wilnet.api.summary import answers as summary
from wilnet.api.summary import reading
from wilnet.api.summary.classes import set_lines, trust_lines
from wilnet.api.summary.values import estimation_lines
from wilnet.api.tasks.classes import check_request
from wilnet.api.tasks.comparison import RANKED_BY
from wilnet.api.tasks.values import check_estimate
from wilnet.cli.arguments import DEFAULT_FOLDS
from wilnet.cli.progress import showing_progress
from wilnet.errors import WilnetError, count_of, warn
from wilnet.options import as_list, is_h5ad, split_options
from wilnet.output import formats, tables
from wilnet.output.files import EXTRA_COLUMNS, Saved, check_destination, table_of, write
from wilnet.readers import read_members_and_network, read_network
from wilnet.readers.network import Network
from wilnet.support.files import is_among
from wilnet.support.parameters import check_count
from wilnet.support.stages import stage

_FORMATS = {
    "predict": formats.OF_PREDICTIONS,
    "estimate": formats.OF_PREDICTIONS,
    "rank": formats.OF_RANKINGS,
    "compare": formats.TABLES,
}


def predict(arguments: Namespace) -> None:
    method, params, seed = arguments.method, _parse_params(arguments.param), arguments.seed
    aims = {"objective": arguments.objective, "coverage": arguments.coverage}
    check_request(method, params, seed, **aims)
    check_count("--folds", arguments.folds, 2)
    _check_outputs(arguments)
    with showing_progress():
        network = _read(arguments)
        stage("Predicting")
        result = predict_network(network, method, params, seed, folds=arguments.folds, **aims)
        is_own = result.assessment is None or result.assessment.trust.is_calibrated
        if arguments.folds != DEFAULT_FOLDS and is_own:
            warn(f"--folds has no effect: {method} chooses its own.")
        lines = reading.reading_lines(network) + summary.prediction_lines(result, method)
        table = _write(arguments, result)
        stage("Estimating the accuracy")
        if arguments.no_validation and arguments.report:
            warn("--no-validation saves no time, as the report needs the estimate of accuracy.")
        lines += set_lines(result) if arguments.no_validation else trust_lines(result)
        _illustrate(arguments, result)
    _finish(arguments, table, lines)


def estimate(arguments: Namespace) -> None:
    check_estimate(arguments.coverage, arguments.seed)
    _check_outputs(arguments)
    with showing_progress():
        network = _read(arguments, as_numbers=True)
        stage("Estimating")
        found = estimate_network(network, arguments.coverage, arguments.seed)
        table = _write(arguments, found)
        lines = reading.reading_lines(network) + estimation_lines(found)
        _illustrate(arguments, found)
    _finish(arguments, table, lines)


def _write(arguments: Namespace, result: Saved) -> pd.DataFrame:
    """Write what -o names, unless it is the report, which waits for the estimate of accuracy."""
    stage("Writing")
    table = table_of(result, **{name: vars(arguments).get(name, False) for name in EXTRA_COLUMNS})
    if arguments.output and formats.format_of(arguments.output) != formats.REPORT:
        write(result, arguments.output, table, verbatim=vars(arguments).get("verbatim", False))
    return table


def _illustrate(arguments: Namespace, result: Saved) -> None:
    for option, path in _outputs(arguments).items():
        if option != "output" or formats.format_of(path) == formats.REPORT:
            write(result, path, command=shlex.join(["wilnet", *arguments.words]))


def rank(arguments: Namespace) -> None:
    members = arguments.members or arguments.member_list
    if members is None:
        raise WilnetError("rank needs members. Name a file of their ids with --members.")
    if arguments.members and arguments.member_list:
        warn(f"The members are given twice, so {arguments.member_list!r} is not used.")
    check_count("--seed", arguments.seed, 0)
    _check_outputs(arguments)
    with showing_progress():
        stage("Reading")
        members = sys.stdin.read() if members == "-" else members
        options, _ = split_options(vars(arguments))
        network, lists = read_members_and_network(arguments.graph, members, options)
        stage("Ranking")
        ranked = rank_network(network, lists, arguments.seed)
        lines = summary.ranking_lines(network, ranked)
        table = _write(arguments, ranked)
        _illustrate(arguments, ranked)
    _finish(arguments, table, lines)


def _finish(arguments: Namespace, table: pd.DataFrame, lines: list[str]) -> None:
    if not arguments.output:
        sys.stdout.buffer.writelines(tables.to_csv(table, verbatim=arguments.verbatim))
        sys.stdout.buffer.flush()
    is_text = formats.format_of(arguments.output or "") in ("csv", "tsv")
    if is_text and not arguments.verbatim and (marked := tables.formula_count(table)):
        lines.append(
            f"Put an apostrophe before {count_of(marked, 'name')} that a spreadsheet would run "
            "as a formula; --verbatim or an .xlsx output keeps names exact."
        )
    lines += [f"Wrote {path}" for path in _outputs(arguments).values()]
    print("\n".join(lines), file=sys.stderr)


def inspect(arguments: Namespace) -> None:
    with showing_progress():
        if isinstance(arguments.values, str):
            arguments.labels = arguments.values
        arguments.label_column = arguments.value_column or arguments.label_column
        as_numbers = bool(arguments.values or arguments.value_column)
        network = _read(arguments, need_labels=False, as_numbers=as_numbers)
    if arguments.json:
        _output(json.dumps(reading.facts(network), indent=2) + "\n")
    else:
        _output("\n".join(reading.inspection_lines(network)) + "\n")


def compare(arguments: Namespace) -> None:
    _check_outputs(arguments)
    chosen: dict[str, Any] = {name: {} for name in arguments.method or methods.builtin_names()}
    with showing_progress():
        network = _read(arguments)
        table = compare_network(
            network, chosen, arguments.folds, arguments.seed, objective=arguments.objective
        )
    _write(arguments, table)
    lines = reading.reading_lines(network)
    if network.graph.kinds and (blind := [m for m in chosen if m not in methods.KIND_METHODS]):
        what = "leave the negative edges out" if network.graph.is_signed else "merge the kinds"
        lines.append(f"  These methods {what}: {', '.join(blind)}.")
    print("\n".join(lines), file=sys.stderr)
    _output("\n".join(summary.comparison_lines(table, RANKED_BY[arguments.objective])) + "\n")
    print(
        f"Tested on {table['tested'][0]:,} held-out labels. Where intervals overlap widely, "
        "the order is mostly chance.",
        file=sys.stderr,
    )


def _read(arguments: Namespace, **how: bool) -> Network:
    stage("Reading")
    options, _ = split_options(vars(arguments))
    return read_network(arguments.graph, arguments.labels, options, **how)


def _output(text: str) -> None:
    sys.stdout.buffer.write(text.encode())  # UTF-8 whatever the locale
    sys.stdout.buffer.flush()


def _parse_params(pairs: list[str]) -> dict[str, Any]:
    params = {}
    for pair in pairs:
        name, equals, text = pair.partition("=")
        if not equals:
            raise WilnetError(f"--param {pair} must be NAME=VALUE, such as rho=0.2.")
        try:
            params[name] = json.loads("0" + text if text.startswith(".") else text)
        except ValueError:
            params[name] = text
    return params


def _outputs(arguments: Namespace) -> dict[str, str]:
    given = vars(arguments)
    return {option: given[option] for option in ("output", "plot", "report") if given.get(option)}


def _check_outputs(arguments: Namespace) -> None:
    """Refuse before a long run what would be refused after it."""
    given, outputs = vars(arguments), _outputs(arguments)
    for option, kinds in (("plot", formats.PICTURES), ("report", (formats.REPORT,))):
        if option in outputs and formats.format_of(outputs[option]) not in kinds:
            raise WilnetError(f"--{option} {outputs[option]} must end in {formats.listed(kinds)}.")
    roles = ("graph", "labels", "features", "members", "member_list", "only")
    inputs = [path for role in roles for path in as_list(given.get(role)) if isinstance(path, str)]
    cells = arguments.graph if is_h5ad(arguments.graph, arguments.format) else None
    for number, path in enumerate(paths := list(outputs.values())):
        check_destination(path, _FORMATS[arguments.command], inputs, cells)
        if is_among(path, paths[:number]):
            raise WilnetError(f"{path} is already an output. Choose another name.")
