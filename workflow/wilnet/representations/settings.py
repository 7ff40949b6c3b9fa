"""The tuned constants of the representations.

Unless a comment names a benchmark, a value is a heuristic: no run is on record that chose it.
`snakemake benchmark` measures them together, as parts of `auto`.
"""

from wilnet.solvers.diffusion import Walk

# Edges. So many kinds get a layer of their own, and one more layer holds all the others.
MAX_EDGE_KINDS = 3
# Features are smoothed over the graph by this walk.
FEATURE_WALK = Walk(damping=0.85, steps=10)
# An edge to a node of degree d has the weight (d + offset) ** -power, much as in TF-IDF.
HUB_OFFSET, HUB_POWER = 3, 0.25

# Spectral embedding. The dimensions of the coarse, middle and fine embeddings are those of the
# benchmark's spectral rival. The quick ones serve only to rule the block model out.
EMBEDDING_DIMENSIONS, QUICK_DIMENSIONS = (16, 48, 128), (16, 32)
# Subspace iteration: extra vectors, orthonormalisations, and products between two of those.
OVERSAMPLES, SUBSPACE_ITERATIONS, PRODUCTS_PER_ITERATION = 10, 4, 3

# Structural features. Triangles are counted if there are at most so many paths of length two.
MAX_WEDGES = 50_000_000
# The number of centres, and the variance per column, of the radial basis functions.
STRUCTURAL_RBF, DEGREE_RBF = (100, 0.5), (30, 0.3)

# Node features. More than FEW_COLUMNS are reduced by SVD, to at most MAX_COMPONENTS.
FEW_COLUMNS, MAX_COMPONENTS = 32, 200
# Up to so many dense columns, the exact SVD by their Gram matrix is quicker than a randomised one.
MAX_EXACT_COLUMNS = 1000
# A column is a tag if it is filled for a smaller share of the nodes than this.
MAX_TAG_DENSITY = 0.3
# But up to so many such columns stay numbers, if their values are not mostly 1.
MAX_SPARSE_NUMBERS = 32
# Numbers are divided by this multiple of their interquartile range before the arcsinh, or if that
# range is 0, by this multiple of their standard deviation.
IQR_MULTIPLE, STD_MULTIPLE = 1.5, 2
# The result is clipped to this size, or to the size that this share of the nodes stays within.
MAX_SCORE, USUAL_SHARE = 1000, 0.99
# So many leading components are averaged over a node's neighbours.
NEIGHBOUR_COMPONENTS = 64
# Ridge penalties change at these components: of a node's own features, and of diffused ones.
OWN_BANDS, DIFFUSED_BANDS = (2, 8, 32), (16,)
# Columns that each have a penalty of their own share the prior variance of so many blocks.
SINGLE_COLUMN_BLOCKS = 3
# The Nyström approximation of the kernel exp(gamma * (cosine - 1)). The kernel was chosen on the
# validation nodes of the published splits in `snakemake benchmark`.
NYSTROEM_LANDMARKS, KERNEL_GAMMA = 1500, 3
# Resource limits: the rows that statistics are estimated from, and the size of a dense matrix.
SAMPLE_ROWS, MAX_DENSE_VALUES = 20_000, 40_000_000

# The table that boosted trees see. A category keeps its commonest MAX_LEVELS values, and the shares
# of the first AGGREGATED_LEVELS among a node's neighbours are columns too.
MAX_TABLE_COLUMNS, MAX_LEVELS, AGGREGATED_LEVELS = 300, 60, 8
# A column is replaced by its ranks if less than this share of its values stays distinct in float32.
MIN_DISTINCT_SHARE = 0.9
# Among words, one-hot columns are a category only if this share of the nodes has one of them.
MIN_CATEGORY_COVER = 0.9
# So many of the commonest kinds of edge get aggregates of their own.
MAX_TABLE_KINDS = 8
