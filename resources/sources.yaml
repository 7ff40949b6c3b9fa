# Published files: the checksum, and the sources in the order they are tried.
# `member` is a file inside a zip archive, found by its base name.
# Edited copies of polblogs.gml with other edge counts are common, hence the checksums.

polblogs.gml: # Adamic and Glance 2005
  sha256: bd83e3dd2397a57d2252cc212524c21fee6708663136898d4ace523224bdc632
  sources:
    - url: https://websites.umich.edu/~mejn/netdata/polblogs.zip
      member: polblogs.gml
    - url: https://raw.githubusercontent.com/dam-grassman/community-project/0f497d40f8125cae9c789057eac198c845bddbe2/polblogs/polblogs.gml

Simmons81.mat: # Traud, Mucha and Porter 2012
  sha256: c4abbe3ab631c83d9775893d207984e9e9ae989364965560637ffdd7ca7fd677
  sources:
    - url: https://raw.githubusercontent.com/sisaman/pyg-datasets/9a92bf1e84f73b7b24dd745eb14f13e4d1979769/datasets/facebook100/Simmons81.mat
    - url: https://archive.org/download/oxford-2005-facebook-matrix/facebook100.zip # 207 MB
      member: Simmons81.mat

Caltech36.mat: # Traud, Mucha and Porter 2012
  sha256: 597d8307f9aaaaf50343e12a22893c203c52b92e1dd5b3fb35e13f19871d6ffa
  sources:
    - url: https://raw.githubusercontent.com/sisaman/pyg-datasets/9a92bf1e84f73b7b24dd745eb14f13e4d1979769/datasets/facebook100/Caltech36.mat
    - url: https://archive.org/download/oxford-2005-facebook-matrix/facebook100.zip
      member: Caltech36.mat

# The benchmark's files. config.yaml credits each task.

cora.npz:
  sha256: 068e22d90c3849b4057dfb05851741428992af058efcd4e7ebb4186f3d581de2
  sources:
    - url: https://raw.githubusercontent.com/shchur/gnn-benchmark/1e72912a0810cdf27ae54fd589a3b43358a2b161/data/npz/cora.npz

acm.zip:
  sha256: 99166d12818748c33ebfe752e6f03ada78b3be3465e419141ea78d65bdccc3f4
  sources:
    - url: https://raw.githubusercontent.com/zhumeiqiBUPT/AM-GCN/1ce29649f47a67e27b89337cc37eb67ba096308a/data/acm.zip

chameleon_filtered_directed.npz:
  sha256: 5a2d40701407188f1661d37a326484b49cc15251e0dedaa7bd380873dac80f21
  sources:
    - url: https://raw.githubusercontent.com/yandex-research/heterophilous-graphs/a431395582e929d88271309716bea4fe24ce6318/data/chameleon_filtered_directed.npz

actor.npz:
  sha256: c350eef06b2c2a9bf8218be2b57cac6d4003d0922eb597a039e9123f75817816
  sources:
    - url: https://raw.githubusercontent.com/yandex-research/heterophilous-graphs/a431395582e929d88271309716bea4fe24ce6318/data/actor.npz

texas.npz:
  sha256: b164b99e6c3d43e4ab07488ec59bd8c815f90cbc1bd4cf425ce587d2b534d844
  sources:
    - url: https://raw.githubusercontent.com/yandex-research/heterophilous-graphs/a431395582e929d88271309716bea4fe24ce6318/data/texas.npz

minesweeper.npz:
  sha256: e664c8dacf1e8ac466c2c09ed4b237bd2c5541f47a6eae9c6092cb87f16412b3
  sources:
    - url: https://raw.githubusercontent.com/yandex-research/heterophilous-graphs/a431395582e929d88271309716bea4fe24ce6318/data/minesweeper.npz

DE_target.csv:
  sha256: 2188f58a093bb9db363d3eaf7c3a52c2adc8ff6b23cbcb4f53875f87061c0321
  sources:
    - url: https://raw.githubusercontent.com/benedekrozemberczki/MUSAE/5f901232957b6c9985d750aac48cda39a4b24285/input/target/DE_target.csv

DE.json:
  sha256: 7b39c42570f05cd46017c765df8d8a1bc03f19787c3eb0f9684f50a52476ae3a
  sources:
    - url: https://raw.githubusercontent.com/benedekrozemberczki/MUSAE/5f901232957b6c9985d750aac48cda39a4b24285/input/features/DE.json

DE_edges.csv:
  sha256: 54feaf3e3e70a485fe07f8611e4d2677841b97f77b8358204bcf4a48cc884d86
  sources:
    - url: https://raw.githubusercontent.com/benedekrozemberczki/MUSAE/5f901232957b6c9985d750aac48cda39a4b24285/input/edges/DE_edges.csv

facebook_target.csv:
  sha256: 7bd96eafea3c2ca40f44bfa9e73642194696c21e38c7b29ed409c32ad14075cd
  sources:
    - url: https://raw.githubusercontent.com/benedekrozemberczki/MUSAE/5f901232957b6c9985d750aac48cda39a4b24285/input/target/facebook_target.csv

facebook.json:
  sha256: ea870537646a93642a0008d38aa9bfeff02018070ba97b1f3f469d9622626436
  sources:
    - url: https://raw.githubusercontent.com/benedekrozemberczki/MUSAE/5f901232957b6c9985d750aac48cda39a4b24285/input/features/facebook.json

facebook_edges.csv:
  sha256: 7c50d8f02a75cc0829577814a1fc14535164daa38d79c3612340c9e9cdbd4022
  sources:
    - url: https://raw.githubusercontent.com/benedekrozemberczki/MUSAE/5f901232957b6c9985d750aac48cda39a4b24285/input/edges/facebook_edges.csv

labels-brazil-airports.txt:
  sha256: 8f9d19f10192fbaeb91dfb46dd7eae0fef28bfe1272d41ab96a4494a0d06785f
  sources:
    - url: https://raw.githubusercontent.com/leoribeiro/struc2vec/77b4cc63e79a37b1496f340c7772d932038417ec/graph/labels-brazil-airports.txt

brazil-airports.edgelist:
  sha256: 896b7bd460ad2da9160888d99bc9099ffe8ed7de3e410833889ea393831bcaa7
  sources:
    - url: https://raw.githubusercontent.com/leoribeiro/struc2vec/77b4cc63e79a37b1496f340c7772d932038417ec/graph/brazil-airports.edgelist

labels-usa-airports.txt:
  sha256: d4062ff3b3a67c3ae72b581bb68228433223e35d6f0b2d41844d197ad3772195
  sources:
    - url: https://raw.githubusercontent.com/leoribeiro/struc2vec/77b4cc63e79a37b1496f340c7772d932038417ec/graph/labels-usa-airports.txt

usa-airports.edgelist:
  sha256: c73fec3eef27ed6d6ef4d8dfa7fd1604b959601a38d399eeaa1f87e8d8d58fc0
  sources:
    - url: https://raw.githubusercontent.com/leoribeiro/struc2vec/77b4cc63e79a37b1496f340c7772d932038417ec/graph/usa-airports.edgelist

Wiki_category.txt:
  sha256: 600541ba4563097b1e1796b6b0ffa110f17a0e71b1ac7e5c66dc11c512077774
  sources:
    - url: https://raw.githubusercontent.com/thunlp/OpenNE/7b86f4ca25fca3f441f593335fa57dc7dffb3b29/data/wiki/Wiki_category.txt

Wiki_edgelist.txt:
  sha256: 72fccd28e5a927a752b6fbf38c971884b0a783dd124c5e8e2c9e27ac7bdd84f5
  sources:
    - url: https://raw.githubusercontent.com/thunlp/OpenNE/7b86f4ca25fca3f441f593335fa57dc7dffb3b29/data/wiki/Wiki_edgelist.txt

adjnoun.gml:
  sha256: 5828508f5fa2f20c84991f3b5935121a0629140c58b514a40f951ed331764124
  sources:
    - url: https://raw.githubusercontent.com/happylixue/small-scale-graph-node-influence/41fce3d16c244a6d2b0faf1bf98f46967d34ea87/data/adjnoun.gml

JohnsHopkins55.mat:
  sha256: fc7243bf257155df03afbc397ab34b5f8eb8e75f40cd1603398e207a033ef50f
  sources:
    - url: https://raw.githubusercontent.com/sisaman/pyg-datasets/9a92bf1e84f73b7b24dd745eb14f13e4d1979769/datasets/facebook100/JohnsHopkins55.mat

Cornell5.mat:
  sha256: d9ff76ae34e855cb77b0779a3a320f7f73f848901cb13352e2734c17804c4aec
  sources:
    - url: https://raw.githubusercontent.com/sisaman/pyg-datasets/9a92bf1e84f73b7b24dd745eb14f13e4d1979769/datasets/facebook100/Cornell5.mat

git_target.csv:
  sha256: 3a8582f0c55d6f605df5f45bde28a90561be9517b40226c5e6bbce253679906a
  sources:
    - url: https://raw.githubusercontent.com/benedekrozemberczki/MUSAE/5f901232957b6c9985d750aac48cda39a4b24285/input/target/git_target.csv

git_edges.csv:
  sha256: 34c57382246949d1b3b7fa641a8532672001ecae8e9558f0b3c113cc035bd781
  sources:
    - url: https://raw.githubusercontent.com/benedekrozemberczki/MUSAE/5f901232957b6c9985d750aac48cda39a4b24285/input/edges/git_edges.csv

pubmed_tags.txt:
  sha256: 9b0854d54d105bb763880306e9abc1e668e274472110f2f3b472294f517ae312
  sources:
    - url: https://raw.githubusercontent.com/louzounlab/DataSets/682ddd0631eb016227ebcc446274c8c75c50792e/Graph/Node_Labeled_Grap/pubmed2/tags.txt

pubmed_graph_edges.txt:
  sha256: a4cd8e571c44372d06845c6ba5944efc837870d284c1680f7ed443d6c1328e43
  sources:
    - url: https://raw.githubusercontent.com/louzounlab/DataSets/682ddd0631eb016227ebcc446274c8c75c50792e/Graph/Node_Labeled_Grap/pubmed2/graph_edges.txt

amazon_photo.npz:
  sha256: f0552bc8bcdb103c25b07cf4619bd9458af435c0728dc8366e86ffb912018c25
  sources:
    - url: https://raw.githubusercontent.com/EdisonLeeeee/GraphData/e766147ccf09e2e29ea449a4029482c21a93aa7d/datasets/amazon_photo.npz

amazon-photo_split.npz:
  sha256: 0609f6ab15ddabfe33a34f10d960d09499e634472f72104abb1f3be858127432
  sources:
    - url: https://raw.githubusercontent.com/LUOyk1999/tunedGNN/23f9604e8b13a9a6d3faa2f691cd844006979153/medium_graph/data/amazon-photo_split.npz

coauthor_cs.npz:
  sha256: 48e79e9e838aab635ca8fff852d25cb804c0d8ed79e5bae0f1a8f2d147b2188d
  sources:
    - url: https://raw.githubusercontent.com/EdisonLeeeee/GraphData/e766147ccf09e2e29ea449a4029482c21a93aa7d/datasets/coauthor_cs.npz

coauthor-cs_split.npz:
  sha256: b8c46a38d93b1f9d6b8b8ab944d870e8d44ccdde0639188681e0d38212480ec5
  sources:
    - url: https://raw.githubusercontent.com/LUOyk1999/tunedGNN/23f9604e8b13a9a6d3faa2f691cd844006979153/medium_graph/data/coauthor-cs_split.npz

amazon_cs.npz:
  sha256: bffa1720ee30487a6f10f2ad57741d1a401d89a31a6a4c5c6de1ba42a1f2a0e0
  sources:
    - url: https://raw.githubusercontent.com/EdisonLeeeee/GraphData/e766147ccf09e2e29ea449a4029482c21a93aa7d/datasets/amazon_cs.npz

amazon-computer_split.npz:
  sha256: dff698aba1dd30b8bd7d1dca65c60b1f8d9027d950e07a23e86dcbf16c539f24
  sources:
    - url: https://raw.githubusercontent.com/LUOyk1999/tunedGNN/23f9604e8b13a9a6d3faa2f691cd844006979153/medium_graph/data/amazon-computer_split.npz

europe-airports.edgelist:
  sha256: bd202178d0d1253c15bd3c9a22cc2a25f630244bbef9060bc30adbf0a5e130f6
  sources:
    - url: https://raw.githubusercontent.com/leoribeiro/struc2vec/77b4cc63e79a37b1496f340c7772d932038417ec/graph/europe-airports.edgelist

labels-europe-airports.txt:
  sha256: 92bace031cc02937ac9629d6c69387458e5d5016a7dab98490fbf33e392cec4e
  sources:
    - url: https://raw.githubusercontent.com/leoribeiro/struc2vec/77b4cc63e79a37b1496f340c7772d932038417ec/graph/labels-europe-airports.txt

citeseer.mat:
  sha256: 0235f3b634c5c355e37304abfcaf8a11b92c51a13b5a2574fafbde76813408ef
  sources:
    - url: https://raw.githubusercontent.com/shenxiaocam/NCLA/f60de4b5bced9b05636a691285dee1514f573720/data/citeseer.mat

ind.citeseer.test.index:
  sha256: 2af990671580b6b2df5d158d1038f8292e30c9cd821b5453f399659b25b723d4
  sources:
    - url: https://raw.githubusercontent.com/kimiyoung/planetoid/af6abf468a772cc055bec88c52e4d6f51b7c37e3/data/ind.citeseer.test.index

coauthor_phy.npz:
  sha256: 121a85ee9fac9859693e649d3e9f3561e3a23a9aa4d8e8951e9e3eec8e9b52ef
  sources:
    - url: https://raw.githubusercontent.com/EdisonLeeeee/GraphData/e766147ccf09e2e29ea449a4029482c21a93aa7d/datasets/coauthor_phy.npz

coauthor-physics_split.npz:
  sha256: 2034eb90f5ff80eee0e371cc05b20690a16786fb085924b9166c83361fbbcb39
  sources:
    - url: https://raw.githubusercontent.com/LUOyk1999/tunedGNN/23f9604e8b13a9a6d3faa2f691cd844006979153/medium_graph/data/coauthor-physics_split.npz

cora.mat:
  sha256: 4f7abcb96451d4f7535ba5dcca538a218dbcc4ccacdea2abadbacc5302b2ed48
  sources:
    - url: https://raw.githubusercontent.com/shenxiaocam/NCLA/f60de4b5bced9b05636a691285dee1514f573720/data/cora.mat

ind.cora.test.index:
  sha256: 297ce89af2b51a6a194181c7dbe1796c6a1cf9cd9349a88383b1b1e227867875
  sources:
    - url: https://raw.githubusercontent.com/kimiyoung/planetoid/af6abf468a772cc055bec88c52e4d6f51b7c37e3/data/ind.cora.test.index

cornell.npz:
  sha256: 684c54ba3daa13b0ba1f04a3d6dd1b1175c1ae9bdeb982851fd4ff96d3aac298
  sources:
    - url: https://raw.githubusercontent.com/yandex-research/heterophilous-graphs/a431395582e929d88271309716bea4fe24ce6318/data/cornell.npz

squirrel_filtered.npz:
  sha256: f06370ffb3116c5de8b7a600005400b2293c025e0ce2f6916d8201a825505ac7
  sources:
    - url: https://raw.githubusercontent.com/yandex-research/heterophilous-graphs/a431395582e929d88271309716bea4fe24ce6318/data/squirrel_filtered.npz

tolokers.npz:
  sha256: dacf3ac94cec53d03cd2adb5255c08b33dee1656c33ca8164a464bd9450a1667
  sources:
    - url: https://raw.githubusercontent.com/yandex-research/heterophilous-graphs/a431395582e929d88271309716bea4fe24ce6318/data/tolokers.npz

wisconsin.npz:
  sha256: 2543c89838cfc75f737f7c4664cc1d097f8268602c20b2d1bd4f21407df9c074
  sources:
    - url: https://raw.githubusercontent.com/yandex-research/heterophilous-graphs/a431395582e929d88271309716bea4fe24ce6318/data/wisconsin.npz
