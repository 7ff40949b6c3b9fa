# wilnet 0.1.0 wrote the files under stored/ from this config. Never regenerate them.
seed: 7
replicates: 2
results_dir: stored
data_dir: null
methods:
  wil: { title: WIL }
  lgc_tuned: { method: lgc, tune: { alpha: [0.5, 0.9] } }
  vote: { method: "resources.example.neighbour_vote:neighbour_vote", params: { steps: 2 } }
setting: { nodes: 120, unpopular_share: 0.5, label_reliability: 0.9, unknown_rate: 0.8 }
sweeps: { imbalance: [0, 0.2] }
simulations: { sim: { title: Simulated } }
unknown_rates: [0.5, 0.8]
datasets:
  karate: { builtin: karate, label_column: club }
predictions:
  example: { graph: resources/example/edges.csv, labels: resources/example/known.csv, method: wil, params: { rho: 0.2 } }
