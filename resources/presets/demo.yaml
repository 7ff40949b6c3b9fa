# `scripts/run demo`: the rules of the full study at a small size, with no download.
preset: demo
results_dir: results/demo
replicates: 5

unknown_rates: [0.1, 0.3, 0.5, 0.7, 0.8, 0.9]
datasets:
  polblogs: null
  simmons: null
  caltech: null
  karate:
    title: Karate club
    builtin: karate
    label_column: club
    unweighted: true
    credit: Zachary (1977), An information flow model for conflict and fission in small groups.

extras:
  alpha: { unknown_rates: [0.7, 0.9], max_replicates: 2 }
  degree: { max_replicates: 2 }
  phase: { setting: { nodes: 600, mean_degree: 50 }, max_replicates: 2 }
  tuned: { setting: { nodes: 600 }, unknown_rates: [0.7, 0.9], max_replicates: 2 }
  hubs: { max_replicates: 3 }
  wrong_labels: { max_replicates: 2 }
  more_classes: { sweeps: { classes: [2, 4] }, max_replicates: 2 }
