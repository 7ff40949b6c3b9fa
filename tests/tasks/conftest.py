"""Networks that the tests of several tasks share."""

import pytest


@pytest.fixture
def cliques(write):
    """Three cliques in a row: a0 to a5, b0 to b5, c0 to c5."""
    pairs = [(f"{k}{i}", f"{k}{j}") for k in "abc" for i in range(6) for j in range(i)]
    rows = [*pairs, ("a5", "b5"), ("b4", "c5")]
    return write("edges.csv", "source,target\n" + "".join(f"{u},{v}\n" for u, v in rows))
