"""The commands' options and help. On each page, what most people need comes first."""

import argparse
import re
from typing import Any, NoReturn

from wilnet import __version__
from wilnet.errors import WilnetError
from wilnet.methods import DEFAULT_METHOD, builtin_names
from wilnet.options import OPTIONS, Declaration, as_list

_START = """\
to start:
  wilnet predict edges.csv --labels known.csv -o predictions.csv
  wilnet init       copies an example and the study's settings to this folder

`wilnet COMMAND --help` explains each command.
"""
_PREDICT = """\
examples:
  wilnet predict edges.csv --labels known.csv -o predictions.csv
  wilnet predict edges.csv --labels known.csv --features features.csv

The table's columns are node, label, status (known, predicted or unreachable),
confidence, and then each class's probability. The summary, with the accuracy
to expect, goes to standard error. Bad input exits with 2.
"""
_ESTIMATE = """\
examples:
  wilnet estimate edges.csv --values citations.csv -o estimates.csv
  wilnet estimate edges.csv --values citations.csv --features features.csv

The table's columns are node, value, status (known, predicted or unreachable),
and the interval from low to high. The summary, with the error to expect, goes
to standard error. It takes ten known values or more.
"""
_RANK = """\
example:
  wilnet rank edges.csv --members members.txt -o candidates.csv

The table's columns are node, score, rank and the closest members, and with
named lists the list. The summary says how well left-out members came back.
Its first rows are the shortlist. Without known non-members, there is no
precision to expect of them, and no share.
"""
_INSPECT = """\
example:
  wilnet inspect edges.csv --labels known.csv
"""
_COMPARE = """\
example:
  wilnet compare edges.csv --labels known.csv -m auto -m wil
"""
_SUGGEST = """\
examples:
  wilnet suggest edges.csv --count 20 -o to_label.csv
  wilnet suggest edges.csv --labels known.csv --count 40 --random 30

The table has a row for each node, the most useful first, with a blank for its
class or value. Fill that in, and pass the file back beside any earlier ones:
--labels known.csv --labels to_label.csv. Give the options that the prediction
will have, such as --features. Only random nodes can measure the accuracy.
A file that has been filled in is never written over.
"""
_SCORE = """\
example:
  wilnet score predictions.csv --truth held_back.csv

It scores the predicted nodes that the truth labels, beside always guessing the
commonest known class or the known mean. A saved table states only each node's
confidence or interval: to set the summary's expected accuracy beside the
scores, give --truth to predict or estimate.
"""
_RUN = """\
examples:
  wilnet run demo   a small study that needs no download: start here
  wilnet run -n     list the full study's jobs, and run none
  wilnet run        the full study; then open results/report.html

Other arguments go to snakemake. Unless they or a profile set --cores, all
usable cores are taken. `wilnet targets` lists what can be built by itself.
"""
_TARGETS = """\
examples:
  wilnet targets        the named targets, figures and tables of the full study
  wilnet targets demo   those of the small study

The config is put together as by `wilnet run` with the same arguments.
"""
_DATASETS = """\
Each is downloaded when a study first needs it, and must match its checksum.
"""
_INIT = """\
It writes a Snakefile, config.yaml, profiles/ and resources/example/, and keeps
any file that is already there. Plain `snakemake --cores 8` then works there.
"""

DEFAULT_FOLDS = 5
_TABLE_ENDINGS = ".csv, .tsv, .xlsx, .parquet, .feather, .json or .tex"


class _Once(argparse.Action):
    """argparse lets a repeated option replace its first value without a word."""

    def __call__(self, parser: Any, found: Any, value: Any, option: str | None = None) -> None:
        if (earlier := getattr(found, self.dest)) not in (self.default, value):
            message = f"{option} is given twice, so {earlier!r} is not used."
            found.repeats = [*getattr(found, "repeats", ()), message]
        setattr(found, self.dest, value)


class _NamesOrAll(argparse.Action):
    """Names add up over repeats, and the flag alone means all."""

    def __call__(self, parser: Any, found: Any, names: Any, option: str | None = None) -> None:
        earlier = getattr(found, self.dest)
        is_all = earlier is True or not names
        setattr(found, self.dest, is_all or [*(earlier or ()), *names])


class _OneOrSeveral(argparse.Action):
    """A file stays a name, and several become a list. A flag without one adds nothing to them."""

    def __call__(self, parser: Any, found: Any, value: Any, option: str | None = None) -> None:
        given = [*as_list(getattr(found, self.dest)), value]
        files = [*dict.fromkeys(each for each in given if isinstance(each, str))]
        setattr(found, self.dest, files if files[1:] else files[0] if files else value)


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.register("action", None, _Once)
        self.register("action", "names or all", _NamesOrAll)
        self.register("action", "one or several", _OneOrSeveral)
        self.register("action", "yes or no", argparse.BooleanOptionalAction)

    def error(self, message: str) -> NoReturn:
        raise WilnetError(f"{message}. See `{self.prog} --help`.")


def parse(arguments: list[str]) -> argparse.Namespace:
    words: list[str] = []
    for word in arguments:  # argparse would take the class in `--top -1=100` for an option
        is_value = words[-1:] == ["--top"] and re.fullmatch(r"-[^-].*=\d+", word)
        words.append(f"{words.pop()}={word}" if is_value else word)
    parsed, strange = build_parser().parse_known_args(words)
    if strange:  # argparse would point to the top page, which lists no command's options
        raise WilnetError(
            f"{parsed.command} does not take {' '.join(strange)}. "
            f"See `wilnet {parsed.command} --help`."
        )
    parsed.words = arguments
    return parsed


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="wilnet",
        description="Given a network and the classes of a few nodes, predict the rest.",
        epilog=_START,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"wilnet {__version__}")
    commands = parser.add_subparsers(
        dest="command", required=True, metavar="COMMAND", title="commands"
    )

    def command(name: str, summary: str, usage: str, more: str) -> argparse.ArgumentParser:
        return commands.add_parser(
            name,
            help=summary,
            usage=f"wilnet {name} {usage}".strip(),
            description=f"{summary[0].upper()}{summary[1:]}.\n\n{more}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )

    labelled, written = "GRAPH [--labels FILE]", "[-o FILE] [options]"
    _predict(
        command("predict", "predict the class of every node", f"{labelled} {written}", _PREDICT)
    )
    summary, usage = "estimate a number for every node", f"GRAPH [--values FILE] {written}"
    _estimate(command("estimate", summary, usage, _ESTIMATE))
    summary = "rank all nodes from a few members of a class"
    _rank(command("rank", summary, f"GRAPH --members FILE {written}", _RANK))
    summary = "show how a network and its labels are read"
    _inspect(command("inspect", summary, f"{labelled} [options]", _INSPECT))
    summary = "cross-validate the methods on your labels, and rank them"
    _compare(command("compare", summary, f"{labelled} {written}", _COMPARE))
    summary = "choose which nodes to label next"
    _suggest(command("suggest", summary, f"{labelled} [--count N] {written}", _SUGGEST))
    summary = "score saved predictions against labels that you held back"
    _score(command("score", summary, "PREDICTIONS --truth FILE [options]", _SCORE))
    command("run", "run the study in the current folder", "[demo] [snakemake arguments]", _RUN)
    usage = "[demo] [--configfile FILE ...] [--config KEY=VALUE ...]"
    command("targets", "list what the study can build", usage, _TARGETS)
    command("datasets", "list the data sets that an experiment can name", "", _DATASETS)
    command("init", "copy the study's settings and an example to the current folder", "", _INIT)
    return parser


def _predict(parser: argparse.ArgumentParser) -> None:
    _add_files(parser)
    _add_results(parser)
    _add_usual_options(parser, "predict")
    parser.add_argument(
        "--top",
        action="append",
        metavar="CLASS=COUNT",
        help="shortlist a class's likeliest nodes, with the precision to expect; repeatable",
    )
    _add_objective(parser)

    trust = parser.add_argument_group("how far to trust it")
    trust.add_argument(
        "--coverage",
        type=float,
        metavar="SHARE",
        help="add a column `set` of classes that holds the true one this often, such as 0.9",
    )
    _add_columns(trust, "label")
    trust.add_argument(
        "--no-validation", action="store_true", help="save time: skip the estimate of accuracy"
    )

    rare = parser.add_argument_group("rarely needed")
    rare.add_argument(
        "-m", "--method", default=DEFAULT_METHOD, help=f"{_methods()} (default: %(default)s)"
    )
    rare.add_argument(
        "--param",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a parameter of the method, such as rho=0.2 for wil; repeatable",
    )
    _add_folds(rare, "of the estimate of accuracy; auto and its base learners choose their own")
    _add_seed(rare)
    _add_writing(rare)
    _add_reading(parser, "predict")


def _estimate(parser: argparse.ArgumentParser) -> None:
    _add_files(parser, with_labels=False)
    parser.add_argument(
        "--values",
        action="one or several",
        dest="labels",
        metavar="FILE",
        help="a table of node ids and known numbers; repeatable (default: a node attribute)",
    )
    parser.add_argument("-l", "--labels", action="one or several", help=argparse.SUPPRESS)
    parser.add_argument(
        "--value-column",
        action="append",
        dest="label_column",
        metavar="COLUMN",
        help="column or node attribute that holds the numbers",
    )
    _add_results(parser)
    parser.add_argument(
        "--top",
        type=int,
        metavar="COUNT",
        help="shortlist the highest estimates, with the precision to expect",
    )
    _add_usual_options(parser, "estimate")
    trust = parser.add_argument_group("how far to trust it")
    trust.add_argument(
        "--coverage",
        type=float,
        default=0.9,
        metavar="SHARE",
        help="how often the intervals hold the true value (default: %(default)s)",
    )
    _add_columns(trust, "value")
    rare = parser.add_argument_group("rarely needed")
    _add_seed(rare)
    _add_writing(rare)
    _add_reading(parser, "estimate", "values")


def _add_results(parser: argparse.ArgumentParser) -> None:
    _add_output(
        parser, f"{_TABLE_ENDINGS}; with the graph, .graphml or .gexf; with the cells, .h5ad"
    )
    parser.add_argument("--plot", metavar="FILE", help="draw the result: .png, .pdf or .svg")
    _add_report(parser)


def _add_report(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--report", metavar="FILE.html", help="write a page to explore the result and pass it on"
    )


def _add_columns(group: Any, known: str) -> None:
    for name, what in (
        ("--doubt", f"each known {known}'s probability of being wrong"),
        ("--novelty", "how unlike every known node each node is"),
        ("--reasons", f"the facts that speak most for each {known}"),
    ):
        group.add_argument(name, action="store_true", help=f"add {what}")
    group.add_argument(
        "--truth", metavar="FILE", help=f"score the result against {known}s that you held back"
    )


def _rank(parser: argparse.ArgumentParser) -> None:
    _add_files(parser, with_labels=False)
    parser.add_argument("member_list", nargs="?", help=argparse.SUPPRESS)
    parser.add_argument(
        "--members",
        metavar="FILE",
        help="a list of ids, a table of ids and list names, or a .gmt file; - is standard input",
    )
    parser.add_argument("-l", "--labels", dest="members", help=argparse.SUPPRESS)
    _add_output(parser, _TABLE_ENDINGS)
    _add_report(parser)
    _add_usual_options(parser, "rank")
    parser.add_argument(
        "--reasons", action="store_true", help="add the facts that speak most for each candidate"
    )
    rare = parser.add_argument_group("rarely needed")
    _add_seed(rare)
    _add_writing(rare)
    _add_reading(parser, "rank", "members")


def _inspect(parser: argparse.ArgumentParser) -> None:
    _add_files(parser)
    _add_values(parser, "or a table of known numbers; without a file, a node attribute")
    parser.add_argument("--json", action="store_true", help="print the facts as JSON")
    _add_value_column(parser)
    _add_usual_options(parser, "inspect")
    _add_quiet(parser)
    _add_reading(parser, "inspect")


def _suggest(parser: argparse.ArgumentParser) -> None:
    _add_files(parser, default="none")
    _add_values(parser, "or a table of known numbers; without a file, none are known yet")
    parser.add_argument(
        "--count", type=int, default=20, metavar="N", help="how many nodes (default: %(default)s)"
    )
    parser.add_argument(
        "--random",
        type=int,
        default=0,
        metavar="N",
        help="how many of them to draw at random, so that they can measure the accuracy; it takes "
        "10, and 30 is better (default: %(default)s)",
    )
    _add_output(parser, _TABLE_ENDINGS)
    _add_usual_options(parser, "suggest")
    rare = parser.add_argument_group("rarely needed")
    _add_value_column(rare)
    rare.add_argument("--seed", type=int, default=0, help="decides the random draws (default: 0)")
    _add_verbatim(rare)
    _add_quiet(rare)
    _add_reading(parser, "suggest")


def _add_values(parser: argparse.ArgumentParser, meaning: str) -> None:
    parser.add_argument(
        "--values", action="one or several", nargs="?", const=True, metavar="FILE", help=meaning
    )


def _add_value_column(group: Any) -> None:
    group.add_argument("--value-column", metavar="COLUMN", help="the column that holds the numbers")


def _compare(parser: argparse.ArgumentParser) -> None:
    _add_files(parser)
    parser.add_argument(
        "-m", "--method", action="append", help=f"{_methods()}; repeatable (default: all)"
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", help=f"also write the table: {_TABLE_ENDINGS}"
    )
    _add_usual_options(parser, "compare")
    _add_objective(parser)
    rare = parser.add_argument_group("rarely needed")
    _add_folds(rare, "of the cross-validation")
    _add_seed(rare)
    _add_quiet(rare)
    _add_reading(parser, "compare")


def _score(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "predictions", metavar="PREDICTIONS", help="a table that predict or estimate wrote"
    )
    parser.add_argument("truth_file", nargs="?", help=argparse.SUPPRESS)
    parser.add_argument(
        "--truth", metavar="FILE", help="a table of node ids and true classes or values"
    )
    parser.add_argument("-l", "--labels", "--values", dest="truth", help=argparse.SUPPRESS)
    parser.add_argument("--json", action="store_true", help="print the scores as JSON")
    _add_quiet(parser)
    group = parser.add_argument_group("reading the truth")
    _add_options(group, "score", [each for each in OPTIONS.values() if each.reads_truth])
    group.add_argument(
        "--value-column", action="append", dest="label_column", help=argparse.SUPPRESS
    )


def _methods() -> str:
    return f"{', '.join(builtin_names())}, your own module:function, or a module:Classifier"


def _add_files(
    parser: argparse.ArgumentParser, with_labels: bool = True, default: str = "a node attribute"
) -> None:
    parser.add_argument(
        "graph",
        metavar="GRAPH",
        help="a table of edges or an adjacency matrix (text, workbook or Parquet), or a GML, "
        "GraphML, GEXF, Pajek, SIF, JSON, Matrix Market, MATLAB, NumPy or AnnData file; it "
        "may be compressed",
    )
    if with_labels:
        parser.add_argument(
            "-l",
            "--labels",
            action="one or several",
            metavar="FILE",
            help=f"a table of node ids and known classes; repeatable (default: {default})",
        )


def _add_output(parser: argparse.ArgumentParser, endings: str) -> None:
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help=f"where to write: {endings} (default: CSV to standard output)",
    )


def _add_objective(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--objective",
        choices=("accuracy", "balanced"),
        default="accuracy",
        help="balanced makes each class count alike, however rare (default: accuracy)",
    )


def _add_folds(group: Any, of_what: str) -> None:
    group.add_argument(
        "--folds", type=int, default=DEFAULT_FOLDS, help=f"folds {of_what} (default: %(default)s)"
    )


def _add_seed(group: Any) -> None:
    group.add_argument(
        "--seed", type=int, default=0, help="decides what is held out together (default: 0)"
    )


def _add_writing(group: Any) -> None:
    group.add_argument("--title", metavar="TEXT", help="the title of the report")
    _add_verbatim(group)
    _add_quiet(group)


def _add_quiet(group: Any) -> None:
    group.add_argument("-q", "--quiet", action="store_true", help="show no progress")


def _add_verbatim(group: Any) -> None:
    group.add_argument(
        "--verbatim",
        action="store_true",
        help="in CSV, put no apostrophe before text that looks like a formula",
    )


def _add_usual_options(parser: argparse.ArgumentParser, task: str) -> None:
    _add_options(parser, task, [*_options_of("files"), *_options_of("usual")])


def _add_reading(parser: argparse.ArgumentParser, task: str, known: str = "labels") -> None:
    note = "Needed only where a file leaves doubt. Columns go by name or number (from 1)."
    _add_options(
        parser.add_argument_group(f"reading the {known}", note), task, _options_of("labels")
    )
    for group in ("graph", "features"):
        _add_options(parser.add_argument_group(f"reading the {group}"), task, _options_of(group))


def _options_of(group: str) -> list[Declaration]:
    return [option for option in OPTIONS.values() if option.group == group]


def _add_options(group: Any, task: str, options: list[Declaration]) -> None:
    """Add a flag for each. One that the task does not offer is unlisted, and draws a message."""
    for option in options:
        settings = dict(option.form.flag)
        if settings.get("action") not in ("store_true", "yes or no"):
            settings.setdefault("metavar", option.name.rpartition("_")[2].upper())
        text = option.help_for.get(task, option.help)
        if option.if_true:
            text += f"; the flag alone means {option.if_true}"
        if settings.get("action") == "append":
            text += "; repeatable"
        text = argparse.SUPPRESS if task in option.not_for else text.replace("%", "%%")
        group.add_argument(f"--{option.name.replace('_', '-')}", help=text, **settings)
