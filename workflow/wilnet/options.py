"""How to read a network and its labels. The API, the command line and config.yaml share these."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from wilnet.checks import check_switch
from wilnet.errors import WilnetError

FORMATS = ("table", "sif", "xlsx", "gml", "graphml", "gexf", "pajek", "mtx", "mat", "npz",
           "matrix", "adjlist", "json", "parquet", "feather", "xls", "ods", "h5ad")  # fmt: skip
TEXT_MODEL = "Xenova/all-MiniLM-L6-v2"
COLUMN_TYPES = ("number", "time", "category", "tags", "text", "vector", "id")


def _option(description: str, default: Any = None) -> Any:
    return field(default=default, metadata={"help": description})


@dataclass(frozen=True)
class InputOptions:
    """Each is found from the file when left out. Columns go by name, or by number from 1."""

    id_column: str | None = _option("column or node attribute that holds the node ids")
    label_column: Any = _option(
        "column or node attribute that holds the classes; with --multilabel, repeatable"
    )
    unknown: Sequence[object] = _option(
        "a class that means 'not known', such as NA; repeatable", ()
    )
    source_column: str | None = _option("column that holds one end of each edge")
    target_column: str | None = _option("column that holds the other end")
    weight_column: str | None = _option("column or edge attribute that holds the weights")
    unweighted: bool = _option("ignore weights", False)
    header: bool | None = _option("whether the edge table starts with column names")
    label_header: bool | None = _option("whether the label table starts with column names")
    delimiter: str | None = _option("field separator: one character, 'tab' or 'space'")
    decimal: str | None = _option("decimal mark of weights and features: '.' or ','")
    encoding: str | None = _option("text encoding, such as cp1250")
    format: str | None = _option("format of the graph file: " + ", ".join(FORMATS))
    part: str | None = _option("sheet, archive member, matrix or graph to read as the graph")
    label_part: str | None = _option("sheet or archive member to read as the labels")
    comments: bool | None = _option("whether a line that starts with # or % is a comment")
    multilabel: bool = _option("a node may have several labels", False)
    directed: bool = _option("use the direction of the edges", False)
    features: Any = _option(
        "node features: a table by node id, a matrix, or JSON lists of tags. Without a file, "
        "all that the graph file or the label table offers. Repeatable"
    )
    feature_columns: Sequence[object] = _option(
        "the columns or node attributes to use as features", ()
    )
    feature_id_column: str | None = _option("column of the feature table that holds the node ids")
    feature_part: str | None = _option("sheet, archive member or array to read as the features")
    feature_types: Any = _option("a column's type, one of " + ", ".join(COLUMN_TYPES), ())
    drop_features: Sequence[object] = _option("the columns to leave out", ())
    feature_missing: Sequence[object] = _option(
        "a value that means 'not known', such as -999; repeatable", ()
    )
    date_order: str | None = _option("how to read a date such as 01/02/2021: dmy or mdy")
    label_separator: str | None = _option(
        "with --multilabel, what parts the labels in a cell: any text, 'space' or 'none'"
    )
    one_list: bool | None = _option("whether a table of members or of chosen nodes is one list")
    only: Any = _option("the ids of the nodes that you care about: judge and count just these")
    edge_type_column: str | None = _option(
        "column or edge attribute that holds each edge's kind; each is evidence of its own"
    )
    signed: bool = _option("negative weights are a kind of edge, such as distrust", False)
    two_mode: bool = _option(
        "the two ends of an edge are different things, such as users and films", False
    )
    text_model: Any = _option(
        "embed the features' short texts with a sentence model: a name on Hugging Face or a "
        f"folder (default: {TEXT_MODEL})"
    )
    missing_ids: Any = _option(
        "an id that means 'no node' among the edges, in place of NULL, NaN and the like; repeatable"
    )
    id_type: Any = _option(
        "the type in which ids and classes from files come back: str, as by default, or int"
    )
    time_column: str | None = _option(
        "column of the features or labels, or node attribute, that holds each node's time; later "
        "nodes are then predicted as a forecast"
    )
    edge_features: Any = _option(
        "columns or attributes of the edges, such as amounts and dates, to aggregate for each "
        "node; without a name, all of them"
    )

    def __post_init__(self) -> None:
        given = vars(self)
        for option in fields(self):
            if option.type in (bool, bool | None):
                check_switch(option.name, given[option.name])
        if given["id_type"] not in (None, str, int, "str", "int"):
            raise WilnetError(f"id_type is str or int, not {given['id_type']!r}.")


OPTION_NAMES = tuple(option.name for option in fields(InputOptions))

# Options of version 0.1.0. Any later name may be a parameter of a method that users wrote before.
FIRST_OPTION_NAMES = OPTION_NAMES[:15]


def split_options(arguments: dict[str, Any]) -> tuple[InputOptions, dict[str, Any]]:
    """Separate the input options from the other keyword arguments."""
    options = {key: value for key, value in arguments.items() if key in OPTION_NAMES}
    return InputOptions(**options), {k: v for k, v in arguments.items() if k not in options}


def is_h5ad(graph: object, format: str | None) -> bool:
    """Return whether the graph is the path of an AnnData file, by `format` or by its ending."""
    is_path = isinstance(graph, str | os.PathLike)
    return is_path and (format or os.path.splitext(str(graph))[1].lower()[1:]) == "h5ad"


def as_list(option: Any) -> list[Any]:
    """An option that takes one value or several."""
    if isinstance(option, str) or not isinstance(option, Iterable):
        return [] if option is None else [option]
    return list(option)
