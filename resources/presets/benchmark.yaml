# `snakemake benchmark`: auto against its rivals on real networks. Every study has this experiment.
# To change it, give the keys that differ under `experiments: benchmark:` in your own config.
experiments:
  benchmark:
    title: Benchmark
    on_request: true
    replicates: 10
    split: { fewest_labels: 20 }
    sweeps: { unknown_rate: [0.95, 0.8] }
    plot: [leads, scores]

    methods:
      auto: { method: auto, role: subject }
      auto_structure:
        method: auto
        title: auto, features withheld
        role: subject
        only: with_features
        perturbations: { feature_removal: 1 }
      auto_noise:
        method: auto
        title: auto, noise as features
        role: control
        perturbations: { noise_features: 50 }
      auto_misdirected:
        method: auto
        title: auto, random direction
        role: control
        only: undirected
        perturbations: { feature_removal: 1, random_direction: true }
      commonest: { method: "wilnet.peers.rivals:commonest" }
      wil: { method: wil }
      poisson: { method: poisson }
      lgc: { method: lgc, params: { sweeps: 30 } }
      camlp: { method: camlp, params: { sweeps: 30 } }
      spectral: { method: "wilnet.peers.rivals:spectral" }
      link: { method: "wilnet.peers.rivals:link" }
      roles: { method: "wilnet.peers.rivals:roles" }
      ridge: { method: "wilnet.peers.rivals:ridge", only: with_features }
      trees: { method: "wilnet.peers.rivals:trees", only: with_features }
      boosted:
        { method: "wilnet.peers.boosting:lightgbm", title: boosted trees, role: peer, only: with_features, requires: lightgbm }
      diffusion:
        { method: "wilnet.peers.scikit_network:diffusion", title: scikit-network, requires: sknetwork }
      gcn:
        { method: "wilnet.peers.gcn:gcn", title: GCN, role: peer, only: with_features, requires: torch_geometric }

    # auto's defaults were chosen on the data sets that are `part_of` development.
    data:
      cora: { catalogue: cora_directed, part_of: development }
      chameleon_filtered: { catalogue: chameleon_filtered_directed, part_of: development }
      texas: { catalogue: texas, part_of: development }
      twitch_de_mature: { catalogue: twitch_de_mature, part_of: development }
      airports_brazil: { catalogue: airports_brazil, part_of: development }
      wiki: { catalogue: wiki, part_of: development }
      adjnoun: { catalogue: adjnoun, part_of: development }
      fb_johnshopkins55_year: { catalogue: fb_johnshopkins55_year, part_of: development }
      minesweeper: { catalogue: minesweeper, part_of: development }

      acm: { catalogue: acm, part_of: held out }
      actor: { catalogue: actor, part_of: held out }
      facebook_pages: { catalogue: facebook_pages, part_of: held out }
      airports_usa: { catalogue: airports_usa, part_of: held out }
      fb_cornell5_gender: { catalogue: fb_cornell5_gender, part_of: held out }
      github: { catalogue: github, part_of: held out }
      pubmed: { catalogue: pubmed, part_of: held out }

      # On these, auto runs alone, with the training labels of the published splits. The quoted figures
      # are those of the best tuned network in medium_graph/README.md of github.com/LUOyk1999/tunedGNN.
      amazon_photo:
        <<: &one_split { setting: { published: 1, validation: 0 }, replicates: 1, sweeps: null, rivals: false }
        catalogue: amazon_photo
        title: Amazon Photo
        published: { value: 96.78, method: GraphSAGE, source: &luo "Luo, Shi and Wu (2024)" }
      amazon_computers:
        <<: *one_split
        catalogue: amazon_computers
        title: Amazon Computers
        published: { value: 94.09, method: GAT, source: *luo }
      coauthor_cs:
        <<: *one_split
        catalogue: coauthor_cs
        title: Coauthor CS
        published: { value: 96.38, method: GraphSAGE, source: *luo }
      chameleon_splits:
        <<: &ten_splits { setting: { published: 10, validation: 0 }, replicates: 10, sweeps: null, rivals: false }
        catalogue: chameleon_filtered
        title: Chameleon, filtered
        published: { value: 46.29, method: GCN, source: *luo }
      minesweeper_splits:
        <<: *ten_splits
        catalogue: minesweeper
        title: Minesweeper
        metric: roc_auc
        published: { value: 97.86, method: GCN, source: *luo }
