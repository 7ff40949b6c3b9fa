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
      cora:
        { file: cora.npz, features: true, directed: true, part_of: development, credit: McCallum et al. (2000); Sen et al. (2008) }
      chameleon_filtered:
        { file: chameleon_filtered_directed.npz, features: true, directed: true, part_of: development, credit: Rozemberczki et al. (2021); Platonov et al. (2023) }
      texas:
        { file: texas.npz, features: true, part_of: development, credit: Craven et al. (1998); Pei et al. (2020) }
      twitch_de_mature:
        file: DE_edges.csv
        labels_file: DE_target.csv
        features_file: DE.json
        id_column: new_id
        label_column: mature
        part_of: development
        credit: Rozemberczki, Allen and Sarkar (2021)
      airports_brazil:
        { file: brazil-airports.edgelist, labels_file: labels-brazil-airports.txt, part_of: development, credit: Ribeiro et al. (2017) }
      wiki:
        { file: Wiki_edgelist.txt, labels_file: Wiki_category.txt, directed: true, part_of: development, credit: Sen et al. (2008); Yang et al. (2015) }
      adjnoun:
        { file: adjnoun.gml, label_column: value, part_of: development, credit: Newman (2006) }
      fb_johnshopkins55_year:
        { file: JohnsHopkins55.mat, label_column: year, fewest_members: 20, part_of: development, credit: Traud et al. (2012) }
      minesweeper:
        { file: minesweeper.npz, features: true, part_of: development, credit: Platonov et al. (2023) }

      acm:
        { file: acm.zip, labels_file: acm.zip, features_file: acm.zip, part_of: held out, credit: Wang et al. (2019) }
      actor:
        { file: actor.npz, features: true, part_of: held out, credit: Tang et al. (2009); Pei et al. (2020) }
      facebook_pages:
        file: facebook_edges.csv
        labels_file: facebook_target.csv
        features_file: facebook.json
        label_column: page_type
        part_of: held out
        credit: Rozemberczki, Allen and Sarkar (2021)
      airports_usa:
        { file: usa-airports.edgelist, labels_file: labels-usa-airports.txt, part_of: held out, credit: Ribeiro et al. (2017) }
      fb_cornell5_gender:
        { file: Cornell5.mat, label_column: gender, fewest_members: 20, part_of: held out, credit: Traud et al. (2012) }
      github:
        { file: git_edges.csv, labels_file: git_target.csv, label_column: ml_target, part_of: held out, credit: Rozemberczki et al. (2021) }
      pubmed:
        { file: pubmed_graph_edges.txt, labels_file: pubmed_tags.txt, directed: true, part_of: held out, credit: Namata et al. (2012) }

      # On these, auto runs alone, with the training labels of the published splits. The quoted figures
      # are those of the best tuned network in medium_graph/README.md of github.com/LUOyk1999/tunedGNN.
      amazon_photo:
        title: Amazon Photo
        file: amazon_photo.npz
        split_file: amazon-photo_split.npz
        <<: &one_split { setting: { published: 1 }, replicates: 1, sweeps: null, rivals: false }
        label_column: labels
        features: true
        published: { value: 96.78, method: GraphSAGE, source: &luo "Luo, Shi and Wu (2024)" }
        credit: McAuley et al. (2015); Shchur et al. (2018)
      amazon_computers:
        title: Amazon Computers
        file: amazon_cs.npz
        split_file: amazon-computer_split.npz
        <<: *one_split
        label_column: labels
        features: true
        published: { value: 94.09, method: GAT, source: *luo }
        credit: McAuley et al. (2015); Shchur et al. (2018)
      coauthor_cs:
        title: Coauthor CS
        file: coauthor_cs.npz
        split_file: coauthor-cs_split.npz
        <<: *one_split
        label_column: labels
        features: true
        published: { value: 96.38, method: GraphSAGE, source: *luo }
        credit: Microsoft Academic Graph; Shchur et al. (2018)
      chameleon_splits:
        title: Chameleon, filtered
        file: chameleon_filtered_directed.npz
        split_file: chameleon_filtered_directed.npz
        <<: &ten_splits { setting: { published: 10 }, replicates: 10, sweeps: null, rivals: false }
        label_column: node_labels
        features: true
        published: { value: 46.29, method: GCN, source: *luo }
        credit: Rozemberczki et al. (2021); Platonov et al. (2023)
      minesweeper_splits:
        title: Minesweeper
        file: minesweeper.npz
        split_file: minesweeper.npz
        <<: *ten_splits
        metric: roc_auc
        label_column: node_labels
        features: true
        published: { value: 97.86, method: GCN, source: *luo }
        credit: Platonov et al. (2023)
