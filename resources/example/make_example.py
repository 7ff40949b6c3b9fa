"""Write the example: a simulated network of 150 papers in three fields, 18 of them labelled."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse

import wilnet

sample = wilnet.pdcbm(150, (0.45, 0.35, 0.2), mean_degree=6, out_in_ratio=0.06, seed=3)
papers = np.array([f"paper-{number:03}" for number in range(1, 151)])
fields = np.array(["biology", "physics", "economics"])[sample.classes]
edges = sparse.triu(sample.adjacency, format="coo")
labels = pd.DataFrame({"id": papers, "field": fields})

folder = Path(__file__).parent
pd.DataFrame({"source": papers[edges.row], "target": papers[edges.col]}).to_csv(
    folder / "edges.csv", index=False
)
labels.to_csv(folder / "all_labels.csv", index=False)
labels.head(18).to_csv(folder / "known.csv", index=False)

generator = np.random.default_rng(0)
journals = np.array(["Cells", "Particles", "Markets"])
is_typical = generator.random(papers.size) < 0.6
features = {
    "id": papers,
    "journal": np.where(is_typical, journals[sample.classes], generator.choice(journals, 150)),
    "authors": 1 + generator.poisson(np.array([5, 3, 1])[sample.classes]),
}
pd.DataFrame(features).to_csv(folder / "features.csv", index=False)
(folder / "members.txt").write_text("\n".join(papers[fields == "economics"][:6]) + "\n")

fame = np.array([3.2, 2.4, 1.8])[sample.classes] + 0.6 * np.log1p(sample.adjacency.sum(axis=1))
citations = generator.poisson(np.exp(fame + 0.25 * generator.standard_normal(papers.size)))
table = pd.DataFrame({"id": papers, "citations": citations})
table.head(50).to_csv(folder / "citations.csv", index=False)

generator = np.random.default_rng(2)
field_of = labels.set_index("id")["field"]
pairs = pd.DataFrame(generator.choice(papers, (400, 2)), columns=["source", "target"])
disputes = pairs[field_of[pairs["source"]].to_numpy() != field_of[pairs["target"]].to_numpy()]
typed = [pd.read_csv(folder / "edges.csv").assign(kind="cites"), disputes.assign(kind="disputes")]
pd.concat(typed).to_csv(folder / "typed_edges.csv", index=False)
(folder / "new.txt").write_text("\n".join(papers[-30:]) + "\n")

# Authors and papers are both numbered from 1. Most of an author's papers are in one field.
own = generator.choice(field_of.unique(), 60)
rows = [
    (author, paper + 1)
    for author, field in enumerate(own, 1)
    for paper in np.flatnonzero(
        generator.random(papers.size) < np.where(fields == field, 0.12, 0.004)
    )
]
pd.DataFrame(rows, columns=["author", "paper"]).to_csv(folder / "authors.csv", index=False)
known = pd.DataFrame({"author": np.arange(1, 16), "field": own[:15]})
known.to_csv(folder / "author_fields.csv", index=False)
