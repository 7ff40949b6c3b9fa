"""However a label table was handled and saved, it gives the same known labels, or an error."""

import csv
import warnings

import networkx
import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.helpers import labels_of, read
from wilnet import WilnetError, WilnetWarning


def as_r(frame, separator):
    """write.csv, or with a space write.table, whose header is one field short."""
    frame = frame.set_axis((frame.index + 1).astype(str))
    text = frame.to_csv(sep=separator, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    return text.removeprefix('"" ')


SAVERS = {
    "frame": lambda frame: frame,
    "pandas": lambda frame: frame.to_csv(),
    "pandas, no index": lambda frame: frame.to_csv(index=False),
    "pandas, twice": lambda frame: frame.reset_index(names="Unnamed: 0").to_csv(),
    "write.csv": lambda frame: as_r(frame, ","),
    "write.table": lambda frame: as_r(frame, " "),
    "parquet": lambda frame: frame.to_parquet(),
}


@st.composite
def cases(draw):
    generator = np.random.default_rng(draw(st.integers(0, 10_000)))
    size, first = draw(st.integers(6, 40)), draw(st.sampled_from([0, 1]))
    ids = np.arange(size) + first
    graph = networkx.cycle_graph(ids.tolist())
    id_name = draw(st.sampled_from(["id", "node", "name", "paper"]))
    class_name = draw(st.sampled_from(["class", "topic"]))
    classes = np.array(draw(st.sampled_from([["X", "Y"], [1, 2]])))[np.arange(size) % 2]
    frame = pd.DataFrame({id_name: ids, class_name: classes})
    for step in draw(st.lists(st.sampled_from(["shuffle", "filter", "reset", "number", "extra"]))):
        if step == "shuffle":
            frame = frame.sample(frac=1, random_state=generator)
        elif step == "filter" and (id_name == "id" or "id" not in frame):
            # Row numbers called `id` and then thinned out are just what real ids look like.
            frame = frame.sample(max(4, len(frame) // 2), random_state=generator).sort_index()
        elif step == "reset":
            frame = frame.reset_index(drop=True)
        elif step == "number":
            name = draw(st.sampled_from(["index", "row", "n", "id"]))
            if name not in frame:
                frame.insert(0, name, np.arange(len(frame)) + draw(st.integers(0, 1)))
        elif step == "extra":
            frame["age"] = generator.integers(size, size=len(frame))
            frame["score"] = generator.random(len(frame))
    is_named = draw(st.booleans()) or frame.shape[1] > 2
    truth = dict(zip(frame[id_name].map(str), frame[class_name].map(str), strict=True))
    return graph, frame, {"label_column": class_name} if is_named else {}, truth, id_name


@settings(max_examples=10 * settings().max_examples)
@given(cases(), st.sampled_from(list(SAVERS)))
def test_the_same_labels_or_an_error(write, case, saver):
    graph, frame, options, truth, id_name = case
    saved = SAVERS[saver](frame)

    def found(**more):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", WilnetWarning)
            network = read(
                graph, saved if saver == "frame" else write("labels", saved), **options, **more
            )
        return {str(node): str(name) for node, name in labels_of(network).items()}

    try:
        assert found() == truth
    except WilnetError as error:
        # A refusal is for real doubt only, and the option that it names settles it.
        assert "id_column" in error.notice.options
        assert id_name == "paper" or frame.shape[1] > 2
        assert found(id_column=id_name) == truth
