"""`wilnet predict`, `wilnet inspect` and `wilnet compare`."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Event, Thread
from typing import Any

from wilnet import methods
from wilnet.api import compare_network, predict_network
from wilnet.errors import WilnetError, count_of
from wilnet.options import split_options
from wilnet.output import summary, tables
from wilnet.output.files import save
from wilnet.readers import read_network
from wilnet.readers.network import Network
from wilnet.support.parameters import check_count

_PLOT_SUFFIXES = (".png", ".pdf", ".svg")


def predict(arguments: Namespace) -> None:
    method, params, seed = arguments.method, _parse_params(arguments.param), arguments.seed
    methods.arguments_for(methods.load(method), params, seed)
    check_count("--folds", arguments.folds, 2)
    _check_outputs(arguments, arguments.output, arguments.plot)
    if arguments.plot and Path(arguments.plot).suffix.lower() not in _PLOT_SUFFIXES:
        raise WilnetError(f"--plot {arguments.plot} must end in {' or '.join(_PLOT_SUFFIXES)}.")

    with _progress() as advance:
        network = _read(arguments)
        advance(0.15)
        result = predict_network(network, method, params, seed)
        advance(0.25)
        lines = summary.reading_lines(network) + summary.prediction_lines(result, method)
        table = result.to_frame()
        if arguments.output:
            save(result, arguments.output, verbatim=arguments.verbatim)
        advance(0.1)
        if network.known.counts.max() < 2:
            lines.append("No cross-validated accuracy: no class has two known nodes.")
        elif not arguments.no_validation:
            comparison = compare_network(
                network, {method: params}, arguments.folds, seed, lambda share: advance(share / 2)
            )
            lines.append(summary.validation_line(comparison, method))
        if arguments.plot:
            from wilnet.output.plot import save_prediction_plot

            save_prediction_plot(network, result, arguments.plot)
    if not arguments.output:
        sys.stdout.buffer.writelines(tables.to_csv(table, verbatim=arguments.verbatim))
        sys.stdout.buffer.flush()
    is_text = tables.format_of(arguments.output or "") in ("csv", "tsv")
    if is_text and not arguments.verbatim and (marked := tables.formula_count(table)):
        lines.append(
            f"Put an apostrophe before {count_of(marked, 'name')} that a spreadsheet would run "
            "as a formula; --verbatim or an .xlsx output keeps names exact."
        )
    lines += [f"Wrote {path}" for path in (arguments.output, arguments.plot) if path]
    print("\n".join(lines), file=sys.stderr)


def inspect(arguments: Namespace) -> None:
    with _progress():
        network = _read(arguments, need_labels=False)
    if arguments.json:
        _output(json.dumps(summary.facts(network), indent=2) + "\n")
    else:
        _output("\n".join(summary.inspection_lines(network)) + "\n")


def compare(arguments: Namespace) -> None:
    _check_outputs(arguments, arguments.output)
    chosen: dict[str, Any] = {name: {} for name in arguments.method or methods.builtin_names()}
    with _progress() as advance:
        network = _read(arguments)
        table = compare_network(network, chosen, arguments.folds, arguments.seed, advance)
    if arguments.output:
        tables.write_table(table, arguments.output)
    print("\n".join(summary.reading_lines(network)), file=sys.stderr)
    width = max(map(len, table["method"]))
    lines = [f"rank  {'method':{width}}  accuracy    95% interval  balanced  macro-F1  seconds"]
    ranks = table["accuracy"].rank(method="min", ascending=False)
    for rank, row in zip(ranks, table.to_dict("records"), strict=True):
        lines.append(
            "{rank:4.0f}  {method:{width}}  {accuracy:8.1%}  {low:6.1%} - {high:6.1%} "
            "{balanced_accuracy:8.1%}  {macro_f1:8.1%}  {seconds:7.2f}".format(
                rank=rank, width=width, **{str(key): value for key, value in row.items()}
            )
        )
    _output("\n".join(lines) + "\n")
    print(
        f"Tested on {table['tested'][0]:,} held-out labels. Where intervals overlap widely, "
        "the order is mostly chance.",
        file=sys.stderr,
    )


def _read(arguments: Namespace, *, need_labels: bool = True) -> Network:
    options, _ = split_options(vars(arguments))
    return read_network(arguments.graph, arguments.labels, options, need_labels=need_labels)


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


def _check_outputs(arguments: Namespace, *outputs: str | None) -> None:
    inputs = arguments.graph, arguments.labels, arguments.features
    taken = [Path(path).expanduser() for path in inputs if isinstance(path, str)]
    for path in (Path(output) for output in outputs if output):
        if path.is_dir():
            raise WilnetError(f"{path} is a folder. Name a file to write.")
        if any(path.resolve() == other.resolve() for other in taken):
            raise WilnetError(f"{path} is already an input or output. Choose another name.")
        taken.append(path)


@contextmanager
def _progress() -> Iterator[Callable[[float], object]]:
    """A bar on a terminal, shown once the work has taken a second; its clock keeps going."""
    if not sys.stderr.isatty():
        yield lambda share: None
        return
    from tqdm import tqdm

    done = Event()
    layout = "Working {percentage:3.0f}% |{bar}| {elapsed}"
    with tqdm(total=1.001, bar_format=layout, delay=1, leave=False, miniters=0) as bar:

        def tick() -> None:
            while not done.wait(0.5):
                bar.update(0)

        clock = Thread(target=tick, daemon=True)
        clock.start()
        try:
            yield bar.update
        finally:
            done.set()
            clock.join()
