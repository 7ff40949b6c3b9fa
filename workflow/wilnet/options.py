"""How to read a network and its labels. The API, the command line and config.yaml share these."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any

FORMATS = ("table", "sif", "xlsx", "gml", "graphml", "gexf", "pajek", "mtx", "mat", "npz",
           "matrix", "adjlist", "json", "parquet", "feather", "xls", "ods")  # fmt: skip


def _option(description: str, default: Any = None) -> Any:
    return field(default=default, metadata={"help": description})


@dataclass(frozen=True)
class InputOptions:
    """Each is found from the file when left out. Columns go by name, or by number from 1."""

    id_column: str | None = _option("column or node attribute that holds the node ids")
    label_column: str | None = _option("column or node attribute that holds the classes")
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
    decimal: str | None = _option("decimal mark of the weights: '.' or ','")
    encoding: str | None = _option("text encoding, such as cp1250")
    format: str | None = _option("format of the graph file: " + ", ".join(FORMATS))
    part: str | None = _option("sheet, archive member, matrix or graph to read as the graph")
    label_part: str | None = _option("sheet or archive member to read as the labels")
    comments: bool | None = _option("whether a line that starts with # or % is a comment")
    multilabel: bool = _option("a node may have several labels", False)
    directed: bool = _option("use the direction of the edges", False)
    features: Any = _option(
        "node features: a table by node id, a matrix, or JSON lists of tags. Without a file, "
        "all that the graph file or the label table offers"
    )
    feature_columns: Sequence[object] = _option(
        "the columns or node attributes to use as features", ()
    )
    feature_id_column: str | None = _option("column of the feature table that holds the node ids")
    feature_part: str | None = _option("sheet, archive member or array to read as the features")


OPTION_NAMES = tuple(option.name for option in fields(InputOptions))
UNUSED_IN_RANKING = ("unknown", "multilabel")

# Options of version 0.1.0. Any later name may be a parameter of a method that users wrote before.
FIRST_OPTION_NAMES = OPTION_NAMES[:15]


def split_options(arguments: dict[str, Any]) -> tuple[InputOptions, dict[str, Any]]:
    """Separate the input options from the other keyword arguments."""
    options = {key: value for key, value in arguments.items() if key in OPTION_NAMES}
    return InputOptions(**options), {k: v for k, v in arguments.items() if k not in options}
