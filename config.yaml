# The study. workflow/schemas/config.schema.yaml describes every key, and is checked before any job.
# Override a key with `--config replicates=10`, or several with `--configfile mine.yaml`,
# where setting an entry to null removes it. docs/study.md explains how to add your own.

seed: 2019 # every graph and split derives from this and from its own identity
replicates: 50
results_dir: results
data_dir: null # a folder that already holds the data files; WILNET_DATA_DIR takes precedence

# focus: wil # the method that the comparison and the figures are about
# select: { methods: [wil, lgc], experiments: [polblogs] } # run and show only these
# style: { formats: [png, svg], size: 3.5, font: serif, font_size: 8, titles: false }

# method: a built-in method, your own module:function, or a classifier of scikit-learn or
#         scikit-network as module:Class (default: the entry's name)
# params: its parameters          tune: parameter values to choose among by cross-validation
# show:   all (default: every figure), extended (not the paper's figures),
#         or extras (only where an entry under `extras` or `experiments` names it)
# also_balanced: score the decision under the balanced objective too, for the imbalance figure
# colour, marker, line_style: how it is drawn, by Matplotlib's names
methods:
  wil: { title: WIL }
  lgc: { title: LGC, params: { sweeps: 30 } }
  hmn: { title: HMN, params: { sweeps: 30 } }
  parw: { title: PARW, params: { sweeps: 30 } }
  camlp: { title: CAMLP, params: { sweeps: 30 } }
  mad: { title: MAD, params: { sweeps: 30 } }
  poisson: { title: Poisson, show: extended }
  auto: { title: auto, show: extended, also_balanced: true }
  oracle: { title: Oracle, show: extended, also_balanced: true } # simulations only
  # vote: { method: "resources.example.neighbour_vote:neighbour_vote", params: { steps: 2 } }

  wil_alpha_50: { method: wil, title: "WIL, alpha 0.5", params: { alpha: 0.5 }, show: extras }
  wil_alpha_65: { method: wil, title: "WIL, alpha 0.65", params: { alpha: 0.65 }, show: extras }
  wil_alpha_90: { method: wil, title: "WIL, alpha 0.9", params: { alpha: 0.9 }, show: extras }

  # The three propagators of the phase diagram, all at WIL's alpha, exp(-0.25).
  random_walk: { method: wil, title: Random walk, params: { rho: 1 }, show: extras }
  normalised_laplacian:
    { method: lgc, title: Normalised Laplacian, params: { alpha: 0.7788007830714049 }, show: extras }
  algorithm_3: { method: wil, title: Algorithm 3, params: { rho: 0 }, show: extras }

  # Run to convergence. HMN has no parameter to tune.
  lgc_tuned: { method: lgc, title: "LGC, tuned", tune: { alpha: [0.8, 0.5, 0.9, 0.99] }, show: extras }
  hmn_converged: { method: hmn, title: "HMN, converged", show: extras }
  parw_tuned: { method: parw, title: "PARW, tuned", tune: { absorption: [1, 0.1, 10, 100] }, show: extras }
  camlp_tuned: { method: camlp, title: "CAMLP, tuned", tune: { beta: [0.1, 0.01, 1, 10] }, show: extras }
  mad_tuned: { method: mad, title: "MAD, tuned", tune: { mu2: [0.01, 0.001, 0.1, 1] }, show: extras }

# The centre of every simulation grid, with the paper's symbols.
setting:
  nodes: 2000 # n
  classes: 2 # K
  mean_degree: 7 # lambda
  out_in_ratio: 0.2 # beta
  imbalance: 0 # Delta: class shares are 1/2 - Delta and 1/2 + Delta
  unpopular_share: 0 # gamma: the share of nodes whose popularity is 0.2, not 1
  label_reliability: 1 # nu: the probability that a shown label is right
  unknown_rate: 0.95

# Each sweep moves one parameter away from the centre.
sweeps:
  mean_degree: [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
  out_in_ratio: [0.04, 0.08, 0.12, 0.16, 0.2, 0.24, 0.28, 0.32, 0.36, 0.4]
  imbalance: [0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4]

simulations:
  homogeneous_95:
    title: Homogeneous, 95% unknown
  homogeneous_90:
    title: Homogeneous, 90% unknown
    setting: { unknown_rate: 0.9 }
  heterogeneous_95:
    title: Heterogeneous, 95% unknown
    setting: { unpopular_share: 0.9 }
  heterogeneous_90:
    title: Heterogeneous, 90% unknown
    setting: { unpopular_share: 0.9, unknown_rate: 0.9 }

# The shares of labels to hide on the real networks.
unknown_rates: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98]

# file:  a published file, fetched as resources/sources.yaml says
# graph, labels: your own files, with any option of `wilnet predict`, such as label_column
# keep, drop: the cohort, by node attribute. Then the largest component is taken.
datasets:
  polblogs:
    title: Political blogs
    file: polblogs.gml
    label_column: value
    largest_component: true
    credit: Adamic and Glance (2005), The political blogosphere and the 2004 U.S. election.
  simmons:
    title: Simmons
    file: Simmons81.mat
    label_column: year
    keep: { status: [1], year: [2006, 2007, 2008, 2009] } # students of four years
    largest_component: true
    credit: Traud, Mucha and Porter (2012), Social structure of Facebook networks.
  caltech:
    title: Caltech
    file: Caltech36.mat
    label_column: dorm
    drop: { dorm: [0] } # 0 is missing
    largest_component: true
    credit: Traud, Mucha and Porter (2012), Social structure of Facebook networks.
  # mine: { graph: resources/example/edges.csv, labels: resources/example/all_labels.csv }

# Experiments behind claims 4 to 8, and a breakdown; each name is a target. `sweeps` simulates
# (once for each value under `cross`), and `unknown_rates` runs on every data set. Without
# `methods`, the methods of the main study run.
extras:
  alpha:
    title: WIL at other values of alpha
    methods: [wil, wil_alpha_50, wil_alpha_65, wil_alpha_90]
    sweeps: { imbalance: [0, 0.2, 0.4] }
    cross: { unpopular_share: [0, 0.9] }
    unknown_rates: [0.9, 0.95]
  degree:
    title: Error against mean degree
    plot: error
    methods: [wil]
    setting: { unknown_rate: 0.9 }
    sweeps: { mean_degree: [8, 11, 16, 23, 32, 45, 64] }
    cross: { imbalance: [0, 0.1] }
    max_replicates: 20
  phase:
    title: Simulated recovery against the phase boundaries
    plot: recovery
    methods: [random_walk, normalised_laplacian, algorithm_3]
    setting: { mean_degree: 80, unknown_rate: 0.5 }
    sweeps: { size_ratio: [0.05, 0.15, 0.25, 0.35, 0.45, 0.55, 0.65, 0.75, 0.85, 0.95] }
    cross: { out_in_ratio: [0.02, 0.1, 0.2, 0.3, 0.4, 0.5] }
    max_replicates: 10
  tuned:
    title: WIL against tuned, converged baselines
    methods: [wil, lgc_tuned, hmn_converged, parw_tuned, camlp_tuned, mad_tuned]
    sweeps: { imbalance: [0, 0.2, 0.4] }
    cross: { unpopular_share: [0, 0.9] }
    unknown_rates: [0.9, 0.95]
  wrong_labels:
    title: Wrong labels
    sweeps: { label_reliability: [0.7, 0.8, 0.9, 1] }
    cross: { unpopular_share: [0, 0.9] }
  more_classes:
    title: More than two classes
    sweeps: { classes: [2, 3, 4, 6] }
    cross: { unpopular_share: [0, 0.9] }
  hubs:
    title: Hubs and small classes
    methods: [wil, lgc, hmn]
    setting: { unpopular_share: 0.9, unknown_rate: 0.9 }
    sweeps: { imbalance: [0.3] }
    unknown_rates: [0.9]
    breakdown: [degree, class]
    max_replicates: 20

# Experiments of any other kind; each name is a target. `simulations`, `datasets` and `extras` are
# short forms of this section, and resources/presets/benchmark.yaml is a long example of it.
# experiments:
#   noise:
#     data: [caltech, { generator: pdcbm, nodes: 1000 }]
#     methods: [wil, lgc, auto]
#     split: { known: 0.1 }
#     sweeps: { label_noise: [0, 0.2, 0.4] }
#     metric: macro_f1

# Networks to label, written to results/predictions/. Keys are as for `wilnet predict`.
predictions:
  example:
    graph: resources/example/edges.csv
    labels: resources/example/known.csv
    method: auto
