# wilnet 0.4.0 wrote the files under stored/ from this config. Never regenerate them.
seed: 17
replicates: 2
results_dir: stored
data_dir: null
focus: by_time
select: { methods: [wil, by_time, walk], experiments: [sim, dated, few, example, listed] }
style: { formats: [svg], size: 4, font: serif, font_size: 7, titles: false }
methods:
  wil: { title: WIL, also_balanced: true }
  by_time: { method: "by_time:vote", title: By time, colour: black, marker: D, line_style: dashed }
  walk: { method: wil, params: { rho: 1 }, show: extras }
  hmn: {}
setting: { nodes: 120, classes: 3, unpopular_share: 0.5, label_reliability: 0.9, unknown_rate: 0.8 }
sweeps: { imbalance: [0, 0.2] }
simulations: { sim: { title: Simulated } }
unknown_rates: [0.5, 0.8]
datasets:
  dated: { graph: resources/example/edges.csv, labels: dated.csv, label_column: field, time_column: year }
  karate: { builtin: karate, label_column: club }
extras:
  few:
    methods: [wil, by_time]
    setting: { classes: 2 }
    sweeps: { size_ratio: [0.5] }
    cross: { mean_degree: [4, 6] }
    unknown_rates: [0.9]
benchmark:
  replicates: 2
  unknown_rates: [0.95]
  fewest_labels: 20
  methods:
    wil: { role: subject }
    misled: { method: "by_time:alike", role: control, features: noise, direction: random }
  tasks:
    small: { graph: resources/example/edges.csv, labels: resources/example/all_labels.csv }
predictions:
  example:
    graph: resources/example/edges.csv
    labels: resources/example/known.csv
    method: wil
    id_type: str
  # Later releases may improve this answer, so it must be made, but is not stored.
  listed:
    graph: resources/example/edges.csv
    labels: resources/example/known.csv
    title: A shortlist
    top: { physics: 5 }
