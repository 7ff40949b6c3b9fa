"""How to read a network and its labels. Each option is declared once, as a field of `InputOptions`.

Its flag, its keyword, its entry in the config's schema, and the warning that it had no effect all
follow from that declaration.
"""

import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from enum import Flag, auto
from typing import Annotated, Any, Literal, NamedTuple, get_args

from wilnet.checks import check_switch
from wilnet.errors import WilnetError
from wilnet.notices import Notice

FORMATS = ("table", "sif", "xlsx", "gml", "graphml", "gexf", "pajek", "mtx", "mat", "npz",
           "matrix", "adjlist", "json", "parquet", "feather", "xls", "ods", "h5ad")  # fmt: skip
TEXT_MODEL = "Xenova/all-MiniLM-L6-v2"
COLUMN_TYPES = ("number", "time", "category", "tags", "text", "vector", "id")


class Input(Flag):
    """What the readers can meet. An option has an effect if they meet any that it applies to."""

    GRAPH = auto()  # they always meet this, so an option for it never draws the warning
    GRAPH_FILE = auto()
    ANNDATA = auto()
    MATRIX = auto()
    EDGE_TABLE = auto()
    EDGE_TEXT = auto()  # a table of edges in delimited text or in a sheet
    EDGE_RECORDS = auto()  # edges with attributes, as in GraphML or networkx
    WEIGHTS = auto()
    TEXT = auto()  # any delimited text or sheet
    CLASSES_OR_VALUES = auto()  # as against members
    LABEL_COLUMNS = auto()  # labels or members in a table, or among the node attributes
    LABEL_FILE = auto()
    LABEL_TEXT = auto()
    MULTILABEL = auto()
    NUMBERS = auto()
    LISTS = auto()  # of members or of chosen nodes
    FEATURES = auto()
    FEATURE_PARTS = auto()  # a file of features, or several matrices to choose from
    FEATURE_TABLE = auto()  # with a column of ids
    TYPED_COLUMNS = auto()  # of features, edge features or times


class Form(NamedTuple):
    """How a type of value is given outside Python."""

    flag: Mapping[str, Any]  # the keywords of argparse's `add_argument`
    schema: Mapping[str, Any]  # the rules of JSON Schema


_COLUMN = {"type": ["string", "integer"]}  # a name, or a number from 1
_MARKERS = {"type": "array", "items": {"type": ["string", "number"]}}

Switch = Annotated[bool, Form({"action": "store_true"}, {"type": "boolean"})]
YesOrNo = Annotated[bool | None, Form({"action": "yes or no"}, {"type": "boolean"})]
Text = Annotated[str | None, Form({}, {"type": "string"})]
Separator = Annotated[str | None, Form({}, {"type": "string", "minLength": 1})]
Format = Annotated[str | None, Form({}, {"enum": list(FORMATS)})]
DecimalMark = Annotated[Literal[".", ","] | None, Form({}, {"enum": [".", ","]})]
DateOrder = Annotated[Literal["dmy", "mdy"] | None, Form({}, {"enum": ["dmy", "mdy"]})]
IdType = Annotated[type[str] | type[int] | str | None, Form({}, {"enum": ["str", "int"]})]
Name = Annotated[str | int | None, Form({}, _COLUMN)]
NameOrSeveral = Annotated[
    str | int | Sequence[str | int] | None,
    Form({"action": "append"}, {"type": ["string", "integer", "array"], "items": _COLUMN}),
]
Names = Annotated[
    Sequence[str | int],
    Form(
        {"action": "extend", "nargs": "+", "metavar": "COLUMN"}, {"type": "array", "items": _COLUMN}
    ),
]
NamesOrAll = Annotated[
    bool | str | int | Sequence[str | int] | None,
    Form(
        {"action": "names or all", "nargs": "*", "metavar": "COLUMN"},
        {"type": ["boolean", "string", "integer", "array"], "items": _COLUMN, "minItems": 1},
    ),
]
TypesByName = Annotated[
    Mapping[str | int, str] | Sequence[str],
    Form(
        {"action": "extend", "nargs": "+", "metavar": "COLUMN=TYPE"},
        {"type": "object", "additionalProperties": {"enum": list(COLUMN_TYPES)}},
    ),
]
Markers = Annotated[
    Sequence[object] | None, Form({"action": "append", "metavar": "MARKER"}, _MARKERS)
]
Source = Annotated[Any, Form({"metavar": "FILE"}, {"type": "string", "minLength": 1})]
Sources = Annotated[
    Any,
    Form(
        {"action": "append", "nargs": "?", "const": True, "metavar": "FILE"},
        {"type": ["string", "boolean", "array"], "items": {"type": "string"}, "minItems": 1},
    ),
]
Model = Annotated[
    bool | str | os.PathLike[str] | None,
    Form({"nargs": "?", "const": True}, {"type": ["string", "boolean"], "minLength": 1}),
]

Group = Literal["files", "usual", "labels", "graph", "features"]


def _option(help: str, group: Group, applies_to: Input, default: Any = None, **more: Any) -> Any:
    """Declare an option. The arguments are those of `Declaration`."""
    metadata = {"help": help, "group": group, "applies_to": applies_to, **more}
    return field(default=default, metadata=metadata)


@dataclass(frozen=True)
class InputOptions:
    """Each is found from the file when left out. Columns go by name, or by number from 1.

    Programs may give these by position, so a new one comes last.
    """

    id_column: Name = _option(
        "column or node attribute that holds the node ids",
        "labels",
        Input.LABEL_COLUMNS | Input.FEATURE_TABLE,
        reads_truth=True,
    )
    label_column: NameOrSeveral = _option(
        "column or node attribute that holds the classes or values, or one for each label",
        "labels",
        Input.LABEL_COLUMNS | Input.FEATURE_TABLE,
        help_for={"rank": "column that holds the names of the lists"},
        reads_truth=True,
    )
    unknown: Markers = _option(
        "classes or values that mean 'not known', such as NA or -999",
        "labels",
        Input.CLASSES_OR_VALUES,
        default=(),
        not_for=["rank"],
        reads_truth=True,
        is_inherited=True,
    )
    source_column: Name = _option(
        "column that holds one end of each edge", "graph", Input.EDGE_TABLE
    )
    target_column: Name = _option("column that holds the other end", "graph", Input.EDGE_TABLE)
    weight_column: Name = _option(
        "column or edge attribute that holds the weights", "graph", Input.EDGE_TABLE | Input.WEIGHTS
    )
    unweighted: Switch = _option("ignore the weights", "graph", Input.GRAPH, default=False)
    header: YesOrNo = _option(
        "whether the edge table starts with column names", "graph", Input.EDGE_TEXT
    )
    label_header: YesOrNo = _option(
        "whether the table of labels, values or members starts with column names",
        "labels",
        Input.LABEL_TEXT,
        reads_truth=True,
    )
    delimiter: Text = _option(
        "field separator: one character, 'tab' or 'space'", "graph", Input.TEXT, reads_truth=True
    )
    decimal: DecimalMark = _option(
        "decimal mark of weights, features and values: '.' or ','",
        "graph",
        Input.WEIGHTS | Input.NUMBERS | Input.TYPED_COLUMNS,
        reads_truth=True,
        is_inherited=True,
    )
    encoding: Text = _option(
        "text encoding, such as cp1250", "graph", Input.GRAPH, reads_truth=True, is_inherited=True
    )
    format: Format = _option(
        "format of the graph file: " + ", ".join(FORMATS),
        "graph",
        Input.GRAPH_FILE | Input.EDGE_TABLE | Input.MATRIX,
    )
    part: Name = _option(
        "sheet, archive member, matrix or graph to read as the graph",
        "graph",
        Input.GRAPH_FILE | Input.ANNDATA,
    )
    label_part: Name = _option(
        "sheet or archive member to read as the labels, values or members",
        "labels",
        Input.LABEL_FILE,
        reads_truth=True,
    )
    comments: YesOrNo = _option(
        "whether a line that starts with # or % is a comment", "graph", Input.TEXT
    )
    multilabel: Switch = _option(
        "a node may have several labels",
        "usual",
        Input.CLASSES_OR_VALUES,
        default=False,
        not_for=["estimate", "rank", "compare"],
    )
    directed: Switch = _option(
        "use the direction of the edges", "usual", Input.GRAPH, default=False
    )
    features: Sources = _option(
        "node features: a table by node id, a matrix with a row for each node, lists of tags by "
        "node id, or several of these",
        "files",
        Input.GRAPH,
        if_true="all that the graph or the label table offers",
    )
    feature_columns: Names = _option(
        "the columns or node attributes to use as features", "features", Input.GRAPH, default=()
    )
    feature_id_column: Name = _option(
        "column of the feature table that holds the node ids", "features", Input.FEATURE_TABLE
    )
    feature_part: Name = _option(
        "sheet, archive member or array to read as the features", "features", Input.FEATURE_PARTS
    )
    feature_types: TypesByName = _option(
        "each column's type, by its name: " + ", ".join(COLUMN_TYPES),
        "features",
        Input.TYPED_COLUMNS,
        default=(),
    )
    drop_features: Names = _option(
        "the columns to leave out of the features", "features", Input.TYPED_COLUMNS, default=()
    )
    feature_missing: Markers = _option(
        "feature values that mean 'not known', such as -999",
        "features",
        Input.FEATURES | Input.TYPED_COLUMNS,
        default=(),
    )
    date_order: DateOrder = _option(
        "how to read a date such as 01/02/2021: dmy or mdy", "features", Input.TYPED_COLUMNS
    )
    label_separator: Separator = _option(
        "what parts several labels in a cell: any text, 'space' or 'none'",
        "labels",
        Input.MULTILABEL,
        not_for=["estimate", "rank", "compare"],
        reads_truth=True,
        is_inherited=True,
    )
    one_list: YesOrNo = _option(
        "whether a table of members or of chosen nodes is one list", "labels", Input.LISTS
    )
    only: Source = _option(
        "the ids of the nodes that you care about: judge and count just these",
        "files",
        Input.GRAPH,
        help_for={
            "rank": "the ids of the candidates: rank just these",
            "suggest": "the ids of the candidates: choose among just these",
            "compare": "the ids of the known nodes to test on",
        },
    )
    edge_type_column: Name = _option(
        "column or edge attribute that holds each edge's kind; each is evidence of its own",
        "usual",
        Input.EDGE_TABLE | Input.EDGE_RECORDS,
    )
    signed: Switch = _option(
        "negative weights are a kind of edge, such as distrust", "usual", Input.GRAPH, default=False
    )
    two_mode: Switch = _option(
        "the two ends of an edge are different things, such as users and films",
        "usual",
        Input.EDGE_TABLE | Input.MATRIX,
        default=False,
    )
    text_model: Model = _option(
        "embed the features' short texts with a sentence model: a name on Hugging Face or a folder",
        "usual",
        Input.FEATURES,
        if_true=TEXT_MODEL,
    )
    missing_ids: Markers = _option(
        "ids that mean 'no node' among the edges, in place of NULL, NaN and the like",
        "graph",
        Input.EDGE_TABLE | Input.EDGE_RECORDS | Input.ANNDATA,
    )
    id_type: IdType = _option(
        "the type in which ids and classes from files come back: str, as by default, or int",
        "labels",
        Input.GRAPH,
    )
    time_column: Name = _option(
        "column of the features or labels, or node attribute, that holds each node's time; later "
        "nodes are then predicted as a forecast",
        "usual",
        Input.CLASSES_OR_VALUES,
        not_for=["rank", "suggest"],
    )
    edge_features: NamesOrAll = _option(
        "columns or attributes of the edges, such as amounts and dates, to aggregate for each node",
        "usual",
        Input.GRAPH,
        if_true="all of them",
    )

    def __post_init__(self) -> None:
        for option in OPTIONS.values():
            if option.type in (bool, bool | None):
                check_switch(option.name, getattr(self, option.name))
        if self.id_type not in (None, str, int, "str", "int"):
            raise WilnetError(Notice("options.bad_id_type", given=self.id_type))

    def given(self) -> dict[str, Any]:
        """Return the options that were set, by their names."""
        return {
            name: value
            for name, value in vars(self).items()
            if value is not None and value is not OPTIONS[name].default
            if not isinstance(value, list | tuple | dict) or value
        }


@dataclass(frozen=True)
class Declaration:
    """All that is known of one option."""

    name: str
    default: Any
    type: Any
    form: Form
    help: str
    group: Group  # where a command's help lists it
    applies_to: Input
    not_for: Collection[str] = ()  # the tasks that do not offer it
    help_for: Mapping[str, str] = field(default_factory=dict)  # tasks where it means another thing
    if_true: str = ""  # what True, or the flag without a value, stands for
    reads_truth: bool = False  # whether it also serves a table of held-back answers
    is_inherited: bool = False  # whether that table is read with the task's own value by default

    def description(self, task: str = "", true: str = "True") -> str:
        """Return the help as whole sentences, in which `true` spells that value."""
        text = self.help_for.get(task, self.help)
        more = f" {true} means {self.if_true}." if self.if_true else ""
        return f"{text[0].upper()}{text[1:]}.{more}"


OPTIONS = {
    each.name: Declaration(each.name, each.default, *get_args(each.type), **each.metadata)
    for each in fields(InputOptions)
}
OPTION_NAMES = tuple(OPTIONS)
# Those of version 0.1. Any later name may be a parameter of a method that users wrote before.
FIRST_OPTION_NAMES = ("id_column", "label_column", "unknown", "source_column", "target_column",
                      "weight_column", "unweighted", "header", "label_header", "delimiter",
                      "decimal", "encoding", "format", "part", "label_part")  # fmt: skip


def split_options(arguments: dict[str, Any]) -> tuple[InputOptions, dict[str, Any]]:
    """Separate the input options from the other keyword arguments."""
    options = {key: value for key, value in arguments.items() if key in OPTIONS}
    return InputOptions(**options), {k: v for k, v in arguments.items() if k not in options}


def is_h5ad(graph: object, format: str | None) -> bool:
    """Return whether the graph is the path of an AnnData file, by `format` or by its ending."""
    is_path = isinstance(graph, str | os.PathLike)
    return is_path and (format or os.path.splitext(str(graph))[1].lower()[1:]) == "h5ad"


def as_list(option: Any) -> list[Any]:
    """Return the values of an option that takes one or several."""
    if isinstance(option, str) or not isinstance(option, Iterable):
        return [] if option is None else [option]
    return list(option)
