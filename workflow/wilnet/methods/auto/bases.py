"""The kinds of evidence that a prediction can rest on, and the titles under which they are shown.

Each base learner names one as its `basis`. These strings are the keys of `params["recipes"]` and
of a ranking's `basis`, which programs index, so they must stay as they were released. To change
the wording that users read, change `_TITLES`. A basis without a title is shown as it is.
"""

COMMUNITIES = "communities"
DISASSORTATIVE = "classes that avoid each other"
EDGE_KINDS = "what each kind of edge joins"
KIND_DEGREES = "which kinds of edge a node has"
NEARBY_LABELS = "labels nearby"
NEARBY_VALUES = "known values nearby"
NEARBY_MEMBERS = "members nearby"
OPPOSITE_VALUES = "neighbours that are unlike each other"
NEIGHBOUR_CLASSES = "the likely classes of a node's neighbours"
NEIGHBOUR_LABELS = "the likely labels of a node's neighbours"
TWO_HOP_CLASSES = "the likely classes two steps away"
ADJACENCY = "whom a node links to"
STRUCTURE = "a node's role, such as its degree"
EMBEDDING = "a node's place in the network"
OWN_FEATURES = "a node's own features"
NEARBY_FEATURES = "features nearby"
KERNEL = "known nodes with similar features"
SELF_TRAINING = "features that go with the likely classes"
BOOSTING = "boosted trees on features, neighbours' features and labels nearby"
JOINT = "all that describes a node, taken together"
TREES = "combinations of features and roles"

_TITLES = {
    EDGE_KINDS: "which kinds of edge link similar nodes",
    NEARBY_LABELS: "known labels nearby",
    OPPOSITE_VALUES: "neighbours tending to have opposite values",
    ADJACENCY: "shared neighbours",
    STRUCTURE: "a node's degree and local structure",
    NEARBY_FEATURES: "the features of nearby nodes",
    SELF_TRAINING: "features typical of each predicted class",
    JOINT: "a linear model of network statistics and any features",
    TREES: "decision trees on network statistics and any features",
}


def title(basis: str) -> str:
    """Return the words in which a basis is shown to users."""
    return _TITLES.get(basis, basis)
