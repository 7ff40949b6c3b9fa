# wilnet 0.3.0 wrote the files under stored/ from this config. Never regenerate them.
seed: 13
replicates: 2
results_dir: stored
data_dir: null
methods:
  wil: { title: WIL, also_balanced: true }
  # It reads each stored kind, with its name, sign and direction, so its scores change if any is lost.
  by_kind: { method: "by_kind:vote" }
setting: { nodes: 120, classes: 3, unpopular_share: 0.5, label_reliability: 0.9, unknown_rate: 0.8 }
sweeps: { imbalance: [0, 0.2] }
simulations: { sim: { title: Simulated } }
unknown_rates: [0.5, 0.8]
datasets:
  kinds:
    graph: resources/example/typed_edges.csv
    labels: resources/example/all_labels.csv
    features: resources/example/features.csv
    edge_type_column: kind
    directed: true
  signs: { graph: signed_edges.csv, labels: camps.csv, signed: true }
benchmark:
  replicates: 2
  unknown_rates: [0.8]
  methods:
    by_kind: { method: "by_kind:vote", role: subject }
  tasks:
    split:
      graph: signed_edges.csv
      labels: camps.csv
      signed: true
      split: splits.npz
      splits: 2
      metric: roc_auc
      published: { value: 50, method: chance, source: arithmetic }
predictions:
  example:
    graph: resources/example/edges.csv
    labels: resources/example/known.csv
    method: wil
    only: resources/example/new.txt
  # Later releases may improve these answers, so they must be made, but are not stored.
  cited:
    graph: resources/example/typed_edges.csv
    edge_type_column: kind
    values: resources/example/citations.csv
    reasons: true
  candidates: { graph: resources/example/edges.csv, members: resources/example/members.txt }
