# The data sets that a config can name. `wilnet datasets` lists them. Each entry has the keys of one
# under `datasets`, and is the whole network. sources.yaml has the checksums and the addresses.
# `size` is what wilnet reads: nodes, edges, classes, features and published splits. Where
# `is_untried` is set, the file has not been read, and its size is as far as its source gives it.

# Citations, with the public split of Yang, Cohen and Salakhutdinov (2016).
cora:
  <<: &planetoid { features: true, split_format: planetoid, credit: "Sen et al. (2008); the split is of Yang, Cohen and Salakhutdinov (2016)" }
  title: Cora
  file: cora.mat
  split_file: ind.cora.test.index
  size: { nodes: 2708, edges: 5278, classes: 7, features: 1433, splits: 1 }
citeseer:
  <<: *planetoid
  title: CiteSeer
  file: citeseer.mat
  split_file: ind.citeseer.test.index
  size: { nodes: 3327, classes: 6, splits: 1 }
  is_untried: true

# Purchases and co-authors, with the splits of Luo, Shi and Wu (2024).
amazon_photo:
  <<: &amazon { label_column: labels, features: true, credit: "McAuley et al. (2015); Shchur et al. (2018); the split is of Luo, Shi and Wu (2024)" }
  title: Amazon Photo
  file: amazon_photo.npz
  split_file: amazon-photo_split.npz
  size: { nodes: 7650, edges: 119081, classes: 8, features: 745, splits: 1 }
amazon_computers:
  <<: *amazon
  title: Amazon Computers
  file: amazon_cs.npz
  split_file: amazon-computer_split.npz
  size: { nodes: 13752, edges: 245861, classes: 10, features: 767, splits: 1 }
coauthor_cs:
  <<: &coauthor { label_column: labels, features: true, credit: "Microsoft Academic Graph; Shchur et al. (2018); the split is of Luo, Shi and Wu (2024)" }
  title: Coauthor CS
  file: coauthor_cs.npz
  split_file: coauthor-cs_split.npz
  size: { nodes: 18333, edges: 81894, classes: 15, features: 6805, splits: 1 }
coauthor_physics:
  <<: *coauthor
  title: Coauthor Physics
  file: coauthor_phy.npz
  split_file: coauthor-physics_split.npz
  size: { nodes: 34493, splits: 1 }
  is_untried: true

# Networks whose neighbours often differ, in the files of Platonov et al. (2023).
texas:
  <<: &webkb { label_column: node_labels, features: true, credit: "Craven et al. (1998); Pei et al. (2020); Platonov et al. (2023)" }
  title: Texas
  file: texas.npz
  split_file: texas.npz
  size: { nodes: 183, edges: 279, classes: 5, features: 1703, splits: 10 }
cornell:
  <<: *webkb
  title: Cornell
  file: cornell.npz
  split_file: cornell.npz
  size: { nodes: 183, classes: 5, splits: 10 }
  is_untried: true
wisconsin:
  <<: *webkb
  title: Wisconsin
  file: wisconsin.npz
  split_file: wisconsin.npz
  size: { nodes: 251, classes: 5, splits: 10 }
  is_untried: true
actor:
  <<: *webkb
  title: Actor
  file: actor.npz
  split_file: actor.npz
  credit: Tang et al. (2009); Pei et al. (2020); Platonov et al. (2023)
  size: { nodes: 7600, edges: 26659, classes: 5, features: 932, splits: 10 }
chameleon_filtered: &chameleon
  <<: &wikipedia { label_column: node_labels, features: true, credit: "Rozemberczki, Allen and Sarkar (2021); Platonov et al. (2023)" }
  title: Chameleon, filtered
  file: chameleon_filtered_directed.npz
  split_file: chameleon_filtered_directed.npz
  size: { nodes: 890, edges: 8854, classes: 5, features: 2325, splits: 10 }
chameleon_filtered_directed:
  <<: *chameleon
  title: Chameleon, filtered and directed
  directed: true
squirrel_filtered:
  <<: *wikipedia
  title: Squirrel, filtered
  file: squirrel_filtered.npz
  split_file: squirrel_filtered.npz
  size: { nodes: 2223, classes: 5, splits: 10 }
  is_untried: true
minesweeper:
  <<: &platonov { label_column: node_labels, features: true, credit: Platonov et al. (2023) }
  title: Minesweeper
  file: minesweeper.npz
  split_file: minesweeper.npz
  size: { nodes: 10000, edges: 39402, classes: 2, features: 7, splits: 10 }
tolokers:
  <<: *platonov
  title: Tolokers
  file: tolokers.npz
  split_file: tolokers.npz
  size: { nodes: 11758, classes: 2, splits: 10 }
  is_untried: true

# Networks without a published split.
airports_brazil:
  title: Brazilian airports
  file: brazil-airports.edgelist
  labels_file: labels-brazil-airports.txt
  credit: &airports Ribeiro, Saverese and Figueiredo (2017)
  size: { nodes: 131, edges: 1003, classes: 4, features: 0, splits: 0 }
airports_europe:
  title: European airports
  file: europe-airports.edgelist
  labels_file: labels-europe-airports.txt
  credit: *airports
  size: {}
  is_untried: true
airports_usa:
  title: US airports
  file: usa-airports.edgelist
  labels_file: labels-usa-airports.txt
  credit: *airports
  size: { nodes: 1190, edges: 13599, classes: 4, features: 0, splits: 0 }
cora_directed:
  title: Cora, directed
  file: cora.npz
  features: true
  directed: true
  credit: McCallum et al. (2000); Sen et al. (2008)
  size: { nodes: 2708, edges: 5278, classes: 7, features: 1433, splits: 0 }
pubmed:
  title: PubMed, without features
  file: pubmed_graph_edges.txt
  labels_file: pubmed_tags.txt
  directed: true
  credit: Namata et al. (2012)
  size: { nodes: 19717, edges: 44324, classes: 3, features: 0, splits: 0 }
acm:
  title: ACM
  file: acm.zip
  labels_file: acm.zip
  features_file: acm.zip
  credit: Wang et al. (2019)
  size: { nodes: 3025, edges: 13128, classes: 3, features: 1870, splits: 0 }
wiki:
  title: Wiki
  file: Wiki_edgelist.txt
  labels_file: Wiki_category.txt
  directed: true
  credit: Sen et al. (2008); Yang et al. (2015)
  size: { nodes: 2405, edges: 11596, classes: 17, features: 0, splits: 0 }
twitch_de_mature:
  title: Twitch DE
  file: DE_edges.csv
  labels_file: DE_target.csv
  features_file: DE.json
  id_column: new_id
  label_column: mature
  credit: &musae Rozemberczki, Allen and Sarkar (2021)
  size: { nodes: 9498, edges: 153138, classes: 2, features: 2069, splits: 0 }
facebook_pages:
  title: Facebook pages
  file: facebook_edges.csv
  labels_file: facebook_target.csv
  features_file: facebook.json
  label_column: page_type
  credit: *musae
  size: { nodes: 22470, edges: 170823, classes: 4, features: 4350, splits: 0 }
github:
  title: GitHub developers
  file: git_edges.csv
  labels_file: git_target.csv
  label_column: ml_target
  credit: *musae
  size: { nodes: 37700, edges: 289003, classes: 2, features: 0, splits: 0 }
fb_johnshopkins55_year:
  title: Johns Hopkins, year
  file: JohnsHopkins55.mat
  label_column: year
  fewest_members: 20
  credit: &facebook Traud, Mucha and Porter (2012)
  size: { nodes: 5180, edges: 186586, classes: 8, features: 0, splits: 0 }
fb_cornell5_gender:
  title: Cornell University, gender
  file: Cornell5.mat
  label_column: gender
  fewest_members: 20
  credit: *facebook
  size: { nodes: 18660, edges: 790777, classes: 2, features: 0, splits: 0 }
adjnoun:
  title: Adjectives and nouns
  file: adjnoun.gml
  label_column: value
  credit: Newman (2006)
  size: { nodes: 112, edges: 425, classes: 2, features: 0, splits: 0 }
karate:
  title: Karate club
  builtin: karate
  label_column: club
  unweighted: true
  credit: Zachary (1977)
  size: { nodes: 34, edges: 78, classes: 2, features: 0, splits: 0 }
