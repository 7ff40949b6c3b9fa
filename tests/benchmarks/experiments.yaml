# The benchmarks that are ordinary experiments: `snakemake NAME --configfile` with this file.
experiments:
  beyond_the_paper:
    title: auto and the oracle outside the paper's grid
    on_request: true
    data: [{ generator: pdcbm }]
    methods: [{ name: auto, role: subject }, bp, oracle, wil, poisson, lgc, hmn, parw, camlp, mad]
    split: { known: 0.05 }
    sweeps: { out_in_ratio: [4], label_reliability: [0.8], classes: [4] }
    cross: { unpopular_share: [0, 0.9] }

  gcn_time:
    title: Time of auto and of a GCN
    on_request: true
    replicates: 1
    data: [cora_directed, chameleon_filtered_directed, texas, twitch_de_mature, minesweeper, acm, actor, facebook_pages]
    methods: [auto, gcn]
    split: { known: 0.05, fewest_labels: 20 }
    metric: seconds
