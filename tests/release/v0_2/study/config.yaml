# wilnet 0.2.0 wrote the files under stored/ from this config. Never regenerate them.
seed: 11
replicates: 2
results_dir: stored
data_dir: null
methods:
  wil: { title: WIL, also_balanced: true }
  mad_tuned: { method: mad, tune: { mu2: [0.01, 1] } }
  # It reads the stored features and direction, so its scores change if any of them is lost.
  described: { method: "described:nearest" }
setting: { nodes: 120, classes: 3, unpopular_share: 0.5, label_reliability: 0.9, unknown_rate: 0.8 }
sweeps: { imbalance: [0, 0.2] }
simulations: { sim: { title: Simulated } }
unknown_rates: [0.5, 0.8]
datasets:
  karate: { builtin: karate, label_column: club }
  example:
    graph: resources/example/edges.csv
    labels: resources/example/all_labels.csv
    features: resources/example/features.csv
    directed: true
predictions:
  example: { graph: resources/example/edges.csv, labels: resources/example/known.csv, method: wil, objective: balanced }
