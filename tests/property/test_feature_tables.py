"""However a table of features is spelt, ordered and laid out, it is one matrix, or is refused."""

import csv
import io

import networkx
import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from tests.helpers import read
from wilnet import WilnetError


def european(text):
    return text.translate(str.maketrans(",.", ".,"))


# Each writes a value with a given way of spelling numbers.
AMOUNTS = [
    lambda v, spell: spell(f"{v:.2f}"),
    lambda v, spell: spell(f"{v:,.2f}").replace("-", "−"),
    lambda v, spell: spell(f"{v:,.2f}".replace(",", " ")) + " €",
    lambda v, spell: spell(f"(${-v:,.2f})" if v < 0 else f"${v:,.2f}"),
    lambda v, spell: spell(f"{v:.2f} kg"),
    lambda v, spell: spell(f"{v:.7e}%"),
]
COUNTS = [
    lambda v, _: str(v),
    lambda v, spell: spell(f"{v:,}"),
    lambda v, _: f"{v:_}".replace("_", " "),
]
TIMES = ["%Y-%m-%dT%H:%M:%S", "%Y/%m/%d %H:%M", "%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p",
         "%d.%m.%Y %H:%M", "%d %b %Y %H:%M"]  # fmt: skip
VECTORS = [
    str,
    lambda v: str(np.array(v)),
    lambda v: ", ".join(map(str, v)),
    lambda v: " ".join(map(str, v)),
]
TAGS = [";".join, " | ".join, str, lambda tags: str(np.array(tags))]
FLAGS = [("True", "False"), ("yes", "no"), ("TRUE", "FALSE"), ("1", "0")]


@st.composite
def cases(draw):
    generator = np.random.default_rng(draw(st.integers(0, 10_000)))
    size, first = draw(st.integers(6, 18)), draw(st.sampled_from([0, 1, 230_425_000]))
    minutes = generator.integers(10**6, size=size)
    truth = {
        "amount": generator.normal(0, 3000, size).round(2).tolist(),
        "count": generator.integers(100, 20_000, size).tolist(),
        "when": list(pd.Timestamp("2020-01-01") + pd.to_timedelta(minutes, "min")),
        "vector": (generator.integers(-90, 90, (size, 3)) / 100 + 0.005).round(3).tolist(),
        "tags": [generator.choice(list("abc"), 1 + i % 2, False).tolist() for i in range(size)],
        "flag": [i % 3 == 0 for i in range(size)],
        "colour": generator.choice(["red", "blue"], size).tolist(),
    }
    is_european = draw(st.booleans())
    spell = european if is_european else str
    amount, count, layout, vector, tags, flag = (
        draw(st.sampled_from(each)) for each in (AMOUNTS, COUNTS, TIMES, VECTORS, TAGS, FLAGS)
    )
    writers = {
        "amount": lambda v: amount(v, spell),
        "count": lambda v: count(v, spell),
        "when": lambda v: v.strftime(layout),
        "vector": vector,
        "tags": tags,
        "flag": lambda v: flag[not v],
        "colour": str,
    }
    names = draw(st.lists(st.sampled_from(list(truth)), min_size=1, unique=True))
    for name in names:
        truth[name][draw(st.integers(4, size - 1))] = None
    blank = draw(st.sampled_from(["", "NA", "null", "#N/A"]))
    ids = list(range(first, first + size))
    columns = {n: [blank if v is None else writers[n](v) for v in truth[n]] for n in names}
    headings, key = list(names), draw(st.sampled_from(["id", "account", "Node ID"]))
    headings.insert(draw(st.integers(0, len(names))), key)
    order = generator.permutation(size).tolist()
    order += order[: draw(st.integers(0, 1))]
    rows = [headings, *([(columns | {key: ids})[name][i] for name in headings] for i in order)]
    if draw(st.booleans()):
        rows = [[number or "", *row] for number, row in enumerate(rows)]  # R's row names
    delimiter = ";" if is_european else draw(st.sampled_from(",\t"))
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
    content = text.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])))
    frame = pd.DataFrame({name: pd.Series(truth[name], ids, dtype=object) for name in names})
    answers = {
        "--decimal": {"decimal": spell(".")},
        "--date-order": {"date_order": "mdy" if layout.startswith("%m") else "dmy"},
        "--feature-id-column": {"feature_id_column": key},
    }
    return networkx.path_graph(ids), frame.reset_index(names="id"), content, answers


@settings(max_examples=5 * settings().max_examples)
@given(cases())
def test_the_same_matrix_or_a_question(write, case):
    graph, frame, content, answers = case
    expected, options = read(graph, features=frame), {}
    while True:
        try:
            found = read(graph, features=write("features.txt", content), **options)
            break
        except WilnetError as error:  # each question is asked once, and its answer settles it
            (asked,) = (option for option in answers if option in str(error))
            assert not answers[asked].keys() & options.keys()
            options |= answers[asked]
    assert found.nodes.equals(expected.nodes)
    ours, theirs = (sparse.csr_array(each.graph.features).toarray() for each in (found, expected))
    np.testing.assert_allclose(ours, theirs, rtol=1e-6, atol=1e-6)
