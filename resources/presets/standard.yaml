# `snakemake standard`: the field's baselines on six of its data sets, with their published splits.
# Every study has this experiment. The baselines' scores are kept in resources/kept_scores.tsv, so
# only a method that you add under `experiments: standard: methods:` has to run.
experiments:
  standard:
    title: The standard suite
    on_request: true
    replicates: 10
    split: published
    further_metrics: [roc_auc, average_precision, log_loss]
    data:
      cora: {}
      amazon_photo: { replicates: 5 } # it has one split, and is the slowest by far
      actor: {}
      chameleon_filtered: {}
      texas: {}
      minesweeper: { metric: roc_auc }
    methods:
      mlp: { method: mlp, title: MLP }
      gcn: { method: gcn, title: GCN }
      sage: { method: sage, title: GraphSAGE }
      gat: { method: gat, title: GAT }
      appnp: { method: appnp, title: APPNP }
      wil: { method: wil, title: WIL }
      lgc: { method: lgc, title: LGC, params: { sweeps: 30 } }
      hmn: { method: hmn, title: HMN, params: { sweeps: 30 } }
      parw: { method: parw, title: PARW, params: { sweeps: 30 } }
      camlp: { method: camlp, title: CAMLP, params: { sweeps: 30 } }
      mad: { method: mad, title: MAD, params: { sweeps: 30 } }
      auto: { method: auto }
