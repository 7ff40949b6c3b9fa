"""The commands that read a user's network: predict, estimate, rank, compare, suggest, inspect."""

import json
import shlex
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

import pandas as pd

from wilnet.api import Estimation, Result
from wilnet.cli import score
from wilnet.cli.printing import print_bytes, print_text, tell
from wilnet.data.targets import Classes, Numbers, Target
from wilnet.errors import WilnetError, warn
from wilnet.options import InputOptions, as_list, is_h5ad, split_options
from wilnet.output import formats, tables
from wilnet.output.files import EXTRA_COLUMNS, check_destination, table_of, write
from wilnet.output.overwriting import check_overwrite
from wilnet.progress.display import hide_progress
from wilnet.progress.stages import stage
from wilnet.readers import read_dataset
from wilnet.readers.source import named_errors
from wilnet.system.files import is_among
from wilnet.tasks.common import reading
from wilnet.tasks.comparison.fit import RANKED_BY
from wilnet.tasks.request import DEFAULT_FOLDS, Request
from wilnet.tasks.running import AnyResult, run_task
from wilnet.tasks.suggestion.fit import run_suggestion
from wilnet.wording import count_of

_FORMATS = {
    "predict": formats.OF_PREDICTIONS,
    "estimate": formats.OF_PREDICTIONS,
    "rank": formats.OF_RANKINGS,
    "compare": formats.TABLES,
    "suggest": formats.TABLES,
}


def run(arguments: Namespace) -> None:
    """Run the command's task, write what was asked for, and print the summary."""
    given = vars(arguments)
    request, verbatim = _request(arguments), given.get("verbatim", False)
    known = _members(arguments) if request.task == "rank" else arguments.labels
    _check_outputs(arguments)
    result = run_task(request, arguments.graph, known, _input_options(arguments))
    _warn_of_idle_flags(arguments, result)
    columns = {name: given.get(name, False) for name in EXTRA_COLUMNS}
    if any(columns.values()):
        stage("Explaining")
    table = table_of(result, **columns)
    stage("Writing")
    # The table comes first, as the estimate of accuracy and the report can take far longer.
    command = shlex.join(["wilnet", *arguments.words])
    for path in _outputs(arguments).values():
        write(result, path, table, verbatim=verbatim, command=command, title=given.get("title"))
    if request.task == "predict" and not arguments.no_validation:
        stage("Estimating the accuracy")
    lines = [str(result.summarise(evaluate=not given.get("no_validation")))]
    if request.task == "compare":
        tell(lines.pop())
        print_text("\n".join(_comparison_lines(table, RANKED_BY[request.objective])) + "\n")
    elif not arguments.output:
        stage("Writing")
        print_bytes(tables.to_csv(table, verbatim=verbatim))
    is_text = formats.format_of(arguments.output or "") in ("csv", "tsv")
    if is_text and not verbatim and (marked := tables.formula_count(table)):
        lines.append(
            f"Put an apostrophe before {count_of(marked, 'name')} that a spreadsheet would run "
            "as a formula; --verbatim or an .xlsx output keeps names exact."
        )
    tell(*lines, *(f"Wrote {path}" for path in _outputs(arguments).values()))
    if given.get("truth") and isinstance(result, Result | Estimation):
        stage("Scoring")
        tell(*_scores(result, arguments.truth))


def _scores(result: Result | Estimation, path: str) -> list[str]:
    """The truth is read last, so that it cannot reach the prediction, and its faults lose none."""
    try:
        truth = result.read_truth(path, {})
        lines = score.lines(result.scored(truth).to_dict())  # type: ignore[arg-type]
    except WilnetError as error:
        raise WilnetError(f"--truth: {error}") from None
    if isinstance(result, Result) and not result.is_multilabel:
        lines.append(score.legend(result.probabilities.columns, result.known_shares))
    return [f"Scored against {path}:", *(f"  {line}" for line in [*score.notes(truth), *lines])]


def _request(arguments: Namespace) -> Request:
    given = vars(arguments)
    shared: tuple[str, ...] = ("objective", "coverage", "folds", "seed")
    settings = {key: given[key] for key in shared if key in given}
    if arguments.command == "predict":
        settings |= {"method": arguments.method, "params": _parse_params(arguments.param)}
        settings["top"] = _parse_top(arguments.top) if arguments.top else None
    elif arguments.command == "estimate":
        settings["top"] = arguments.top
    elif arguments.command == "compare":
        settings["methods"] = arguments.method or ()
    return Request(task=arguments.command, **settings)


def _input_options(arguments: Namespace) -> InputOptions:
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    return split_options(given)[0]


def _members(arguments: Namespace) -> str:
    if (members := arguments.members or arguments.member_list) is None:
        raise WilnetError("rank needs members. Name a file of their ids with --members.")
    if arguments.members and arguments.member_list:
        warn(f"The members are given twice, so {arguments.member_list!r} is not used.")
    if members != "-":
        return members
    hide_progress()  # the user may be typing them
    members = sys.stdin.read()
    stage("Reading")
    return members


def _warn_of_idle_flags(arguments: Namespace, result: AnyResult) -> None:
    kinds = map(formats.format_of, _outputs(arguments).values())
    if getattr(arguments, "title", None) is not None and formats.REPORT not in kinds:
        warn("--title has no effect without --report.")
    if not isinstance(result, Result):
        return
    has_own_folds = result.uncertainty is None or result.uncertainty.is_calibrated
    if arguments.folds != DEFAULT_FOLDS and has_own_folds:
        warn(f"--folds has no effect: {arguments.method} chooses its own.")
    if arguments.no_validation and arguments.report:
        warn("--no-validation saves no time, as the report needs the estimate of accuracy.")


def _comparison_lines(table: pd.DataFrame, ranked_by: str) -> list[str]:
    width, is_binary = max(map(len, table["method"])), "roc_auc" in table
    header = f"rank  {'method':{width}}  accuracy    95% interval  balanced  macro-F1  seconds"
    layout = (
        "{rank:4.0f}  {method:{width}}  {accuracy:8.1%}  {low:6.1%} - {high:6.1%} "
        "{balanced_accuracy:8.1%}  {macro_f1:8.1%}  {seconds:7.2f}"
    )
    if is_binary:
        header += "  ROC AUC  average precision"
        layout += "  {roc_auc:7.3f}  {average_precision:17.3f}"
    header += f"  difference  {'95% interval':>18}"
    layout += "  {difference:+10.1%}  {difference_low:+7.1%} to {difference_high:+7.1%}"
    ranked = table.assign(rank=table[ranked_by].rank(method="min", ascending=False), width=width)
    rows = [layout.format_map(row) for row in ranked.to_dict("records")]
    return [header, *rows]


def suggest(arguments: Namespace) -> None:
    if arguments.labels and arguments.values:
        raise WilnetError("Give either --labels or --values, not both.")
    _check_outputs(arguments)
    known, options, kind = _labels_or_values(arguments)
    settings = arguments.count, arguments.random, arguments.seed
    result = run_suggestion(arguments.graph, known, options, *settings, kind)
    stage("Writing")
    if arguments.output:
        write(result, arguments.output, verbatim=arguments.verbatim)
    else:
        print_bytes(tables.to_csv(table_of(result), verbatim=arguments.verbatim))
    written = [f"Wrote {path}" for path in _outputs(arguments).values()]
    tell(result.summarise(), *written)


def _labels_or_values(arguments: Namespace) -> tuple[Any, InputOptions, type[Target]]:
    """Return what is known, how to read it, and as which kind of target."""
    known = arguments.labels if arguments.values in (None, True) else arguments.values
    arguments.label_column = arguments.value_column or arguments.label_column
    kind = Numbers if arguments.values or arguments.value_column else Classes
    return known, _input_options(arguments), kind


def inspect(arguments: Namespace) -> None:
    dataset = read_dataset(arguments.graph, *_labels_or_values(arguments), need_labels=False)
    stage("Counting")
    if arguments.json:
        print_text(json.dumps(reading.facts(dataset), indent=2) + "\n")
    else:
        print_text("\n".join(reading.inspection_lines(dataset)) + "\n")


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


def _parse_top(pairs: list[str]) -> dict[str, int]:
    lengths = {}
    for pair in pairs:
        name, _, count = pair.rpartition("=")  # a class's name may have an equals sign too
        if not name or not count.isdecimal() or not int(count):
            raise WilnetError(f"--top {pair} must be CLASS=COUNT, such as fraud=100.")
        if name in lengths:
            warn(f"--top names {name!r} twice, so only the last is used.")
        lengths[name] = int(count)
    return lengths


def _outputs(arguments: Namespace) -> dict[str, str]:
    given = vars(arguments)
    return {option: given[option] for option in ("output", "plot", "report") if given.get(option)}


def _check_outputs(arguments: Namespace) -> None:
    """Refuse before a long run what would be refused after it."""
    given, outputs = vars(arguments), _outputs(arguments)
    for option, kinds in (("plot", formats.PICTURES), ("report", (formats.REPORT,))):
        if option in outputs and formats.format_of(outputs[option]) not in kinds:
            raise WilnetError(f"--{option} {outputs[option]} must end in {formats.listed(kinds)}.")
    if given.get("truth"):
        with named_errors(arguments.truth):
            Path(arguments.truth).expanduser().stat()
    roles = ("graph", "labels", "values", "features", "members", "member_list", "only", "truth")
    inputs = [path for role in roles for path in as_list(given.get(role)) if isinstance(path, str)]
    cells = arguments.graph if is_h5ad(arguments.graph, arguments.format) else None
    for number, path in enumerate(paths := list(outputs.values())):
        check_destination(path, _FORMATS[arguments.command], inputs, cells)
        if is_among(path, paths[:number]):
            raise WilnetError(f"{path} is already an output. Choose another name.")
        if formats.format_of(path) in formats.TABLES:
            check_overwrite(path)
