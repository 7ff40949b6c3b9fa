"""The commands' options and help."""

import argparse
from dataclasses import fields
from typing import Any, NoReturn

from wilnet import __version__
from wilnet.errors import WilnetError
from wilnet.methods import DEFAULT_METHOD, builtin_names
from wilnet.options import InputOptions

_PREDICT_EXAMPLES = """\
examples:
  wilnet predict edges.csv --labels known.xlsx -o predictions.csv --plot network.png
  wilnet predict school.graphml --label-column dorm --unknown 0
  wilnet predict edges.csv --labels known.csv --method wil --param rho=0.2

The table's columns are node, label, status (known, predicted or unreachable), confidence,
and then each class's probability. Messages go to standard error. Bad input exits with 2.
"""
_RANK_EXAMPLES = """\
examples:
  wilnet rank interactions.tsv --members genes.txt -o candidates.csv
  wilnet rank interactions.tsv --members pathways.gmt

The table's columns are node, score, rank and the closest members, and with named lists the list.
"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise WilnetError(f"{message}. See `{self.prog} --help`.")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="wilnet",
        description="Given a network and the classes of a few nodes, predict the rest.",
    )
    parser.add_argument("--version", action="version", version=f"wilnet {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, epilog: str | None = None) -> argparse.ArgumentParser:
        return commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=epilog,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )

    methods = f"{', '.join(builtin_names())}, or your own module:function"
    predict = command("predict", "predict the class of every node", _PREDICT_EXAMPLES)
    _add_input(predict)
    predict.add_argument(
        "-m", "--method", default=DEFAULT_METHOD, help=f"{methods} (default: %(default)s)"
    )
    predict.add_argument(
        "--param",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a parameter of the method; repeatable",
    )
    predict.add_argument(
        "--plot", metavar="FILE", help="draw the result to a .png, .pdf or .svg file"
    )
    predict.add_argument(
        "--no-validation", action="store_true", help="skip the estimate of accuracy"
    )
    predict.add_argument(
        "--coverage",
        type=float,
        metavar="SHARE",
        help="add a column `set` of classes that holds the true one this often, such as 0.9",
    )
    predict.add_argument(
        "--doubt", action="store_true", help="add each known label's probability of being wrong"
    )

    rank = command("rank", "rank all nodes from a few members of a class", _RANK_EXAMPLES)
    _add_input(rank, with_labels=False)
    rank.add_argument("member_list", nargs="?", metavar="MEMBERS", help="the same as --members")
    rank.add_argument(
        "--members",
        "-l",
        "--labels",
        metavar="FILE",
        help="a list of ids, a table of ids and list names, or a .gmt file; - is standard input",
    )

    inspect = command("inspect", "show how a network and its labels are read")
    _add_input(inspect)
    inspect.add_argument("--json", action="store_true", help="print the facts as JSON")

    compare = command("compare", "cross-validate every method on your labels, and rank them")
    _add_input(compare)
    compare.add_argument(
        "-m", "--method", action="append", help=f"{methods}; repeatable (default: all)"
    )

    for each in (predict, rank):
        each.add_argument(
            "--verbatim",
            action="store_true",
            help="put no apostrophe before text that looks like a formula",
        )
    for each in (predict, compare):
        each.add_argument(
            "--objective",
            choices=("accuracy", "balanced"),
            default="accuracy",
            help="balanced makes each class count alike, however rare (default: accuracy)",
        )
        each.add_argument(
            "--folds", type=int, default=5, help="cross-validation folds (default: 5)"
        )
    for each in (predict, rank, compare):
        each.add_argument(
            "-o",
            "--output",
            metavar="FILE",
            help="by its ending: .tsv, .xlsx, .parquet, .json, or with the graph .graphml or "
            ".gexf; any other is CSV",
        )
        each.add_argument("--seed", type=int, default=0, help="decides the folds (default: 0)")

    command(
        "run",
        "run the study in the current folder",
        "wilnet run        the full study\nwilnet run demo   a small preset that needs no "
        "download\n\n"
        "Other arguments go to snakemake. Unless they or a profile set --cores, all are used.",
    )
    command("init", "write an editable config.yaml and the profiles to the current folder")
    return parser


def _add_input(parser: argparse.ArgumentParser, with_labels: bool = True) -> None:
    parser.add_argument(
        "graph",
        metavar="GRAPH",
        help="a table of edges or an adjacency matrix (text, workbook or Parquet), or a GML, "
        "GraphML, GEXF, Pajek, SIF, JSON, Matrix Market, MATLAB or NumPy file; it "
        "may be compressed",
    )
    if with_labels:
        parser.add_argument(
            "-l",
            "--labels",
            metavar="FILE",
            help="a table of node ids and known classes (default: a node attribute)",
        )
    group = parser.add_argument_group(
        "input options",
        "Needed only where the files leave doubt. Columns go by name, or by number from 1.",
    )
    special: dict[str, dict[str, Any]] = {
        "unknown": {"action": "append", "default": [], "metavar": "MARKER"},
        "unweighted": {"action": "store_true"},
        "multilabel": {"action": "store_true"},
        "directed": {"action": "store_true"},
        "features": {"nargs": "?", "const": True, "metavar": "FILE"},
        "feature_columns": {"action": "extend", "nargs": "+", "default": [], "metavar": "COLUMN"},
        "header": {"action": argparse.BooleanOptionalAction},
        "comments": {"action": argparse.BooleanOptionalAction},
        "label_header": {"action": argparse.BooleanOptionalAction},
    }
    for option in fields(InputOptions):
        settings = special.get(option.name, {"metavar": option.name.rpartition("_")[2].upper()})
        group.add_argument(
            f"--{option.name.replace('_', '-')}", help=option.metadata["help"], **settings
        )
