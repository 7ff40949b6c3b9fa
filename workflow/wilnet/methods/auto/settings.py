"""The tuned constants of `auto`. Those of its inputs are in `wilnet.representations.settings`.

The solvers that it shares with other code (`bp`, `solvers.ridge`, `solvers.scale` and
`solvers.prior_shift`) keep their own at the top of their files.

Where a comment names a benchmark, that benchmark chose the values. Every other value is a
convention or a heuristic, and no run is on record that chose it. `snakemake benchmark` measures
them all together, and `python -m tests.benchmarks learners` what each base learner contributes.
Judge a change on the development tasks, not on the held-out ones.
"""

from wilnet.solvers.diffusion import Walk

# --- Cross-validation. These are conventions and limits on cost.

# On the development tasks with 20 and with 50 labels, ten folds were no more accurate.
FOLDS = 5
# If a fold would be larger than this, one fold of this size is the only one.
MAX_FOLD_SIZE = 2000
# Only as many folds are used as hold the graph's `affordable_share` of the labels, within these.
HELD_OUT_LABELS = 200, 3000
# In forward validation, so many of the latest labels are predicted at most.
MAX_FORWARD_FOLD_SIZE = 5000
# In nested cross-validation, a fold of the first size needs only two inner folds, and one of the
# second is enough to cross-fit the meta-learner on. On the development tasks, each shortcut lowers
# the estimate of accuracy by half a point or less.
MIN_SIZE_FOR_TWO_INNER_FOLDS, MIN_CROSS_FIT_SIZE = 10, 60
# The final fit goes without the only fold, which saves a pass, if the fold is at most this share
# of the labels and every class keeps this share of its own.
MAX_OMITTED_SHARE, MIN_KEPT_SHARE = 0.05, 0.8
# A base learner whose importance is below this share is not trained for the final prediction.
MIN_IMPORTANCE = 0.002

# --- The meta-learner for classes, several labels and ranking.

# Prior standard deviations: of a base learner's inverse temperature, of the weight of the class
# prior, of each base learner's weight by itself, and of all their weights together.
TEMPERATURE_STD, CLASS_PRIOR_STD, WEIGHT_STD, COMMON_SCALE_STD = 0.3, 0.3, 0.5, 0.3
# A weight's prior variance is in proportion to its prior mean + floor + labels / MANY_LABELS. So
# with many labels, even a base learner that is poor alone can get as much weight as any.
WEIGHT_FLOOR, MANY_LABELS = 0.05, 4000
# Prior weights are softmax(-scale * log loss). Base learners err together, so the scale is below
# 1, and it falls with the square root of the number of labels beyond FULLY_COUNTED_LABELS.
LOSS_SCALE, FULLY_COUNTED_LABELS = 0.3, 30
# Pseudo-counts: added to the labels in the estimate of unseen classes, and to each class's count.
UNSEEN_PSEUDO_COUNT, CLASS_PSEUDO_COUNT = 20, 2

# --- Classes: when the block model answers alone. Gains are in nats, over the class shares.

# Below the first number of labels no model can be judged. From the second on, stacking loses
# nothing, so the block model answers alone only to save time on a large graph.
MIN_LABELS_TO_JUDGE, LABELS_FOR_STACKING = 10, 500
# The model must gain MIN_GAIN. In sample, it gains up to the optimism below on random labels.
MIN_GAIN, OPTIMISM, OPTIMISM_PER_CLASS_PAIR = 3.0, 2.0, 1.5
# Unless it explains this share of the labels' entropy, a quick ridge regression must not beat it
# by more than the margin.
MIN_EXPLAINED_ENTROPY, RIVAL_MARGIN = 0.6, 2.0

# --- Classes: after stacking.

# Prior shift is estimated from at least so many unlabelled nodes. More EM steps would drift where
# the signal is weak.
MIN_NODES_FOR_PRIOR_SHIFT, PRIOR_SHIFT_STEPS = 200, 2
# A class with no label in a node's component wins only if a probability exceeds its share by this.
CLEAR_LEAD = 0.15

# --- Base learners: the block model and label propagation.

# Above these sizes (edges x classes, and edges x classes^2) the model takes gigabytes or minutes.
MAX_MESSAGE_VALUES, MAX_SWEEP_OPERATIONS = 800_000_000, 20_000_000_000
# EM sweeps. Among short loops, five were as accurate as twelve on the development tasks of
# `snakemake benchmark`.
TREE_LIKE_SWEEPS, LOOPY_SWEEPS, SWEEPS_FOR_KINDS = 30, 5, 7
# On a large graph they lie within these limits, and each is taken to multiply the nodes that a
# label reaches by this. They were chosen with `python -m tests.benchmarks sweep`.
LARGE_LOOPY_SWEEPS, REACH_PER_SWEEP = (2, 4), 3
# Prior odds in the meta-learner, where other base learners have 1.
BLOCK_MODEL_ODDS, POISSON_ODDS = 3, 2
# The prior mean weight of the class prior beside these learners, which allow for class sizes.
PROPAGATION_PRIOR_WEIGHT = 0.3
# The share of probability that is spread evenly before taking logarithms (label smoothing).
BLOCK_MODEL_SMOOTHING, WALK_SMOOTHING = 0.05, 0.02
# The damping of label propagation. On a huge graph it rises as labels get scarce, up to the second.
DAMPING, MAX_DAMPING = 0.85, 0.96
# Poisson learning: its solver's limits, and what is added to a row's spread before dividing by it.
POISSON_TOLERANCE, POISSON_STEPS, LARGE_POISSON_STEPS, POISSON_OFFSET = 1e-3, 100, 20, 0.3
# On a huge graph, Poisson learning runs only if there are more nodes than this for each label.
POISSON_NODES_PER_LABEL = 200
# For numbers and several labels: the two walks, and the shrinkage of their averages to the mean.
SHORT_WALK, LONG_WALK, WALK_SHRINKAGE = Walk(0.4, 4), Walk(0.85, 12), 0.02

# --- Base learners: linear models. A scale brings a learner's output near to calibrated logits.

# Ridge penalties change at these columns of the spectral embedding and of the diffused features.
SPECTRAL_BANDS, DIFFUSED_BANDS = (4, 8, 16, 32, 64), (8, 32)
# Ridge regression on diffused tags needs more labels than this, or their SVD serves as well.
DIFFUSED_TAGS_LABELS, DIFFUSED_TAGS_STEPS = 400, 2
DIFFUSED_TAGS_PENALTY, DIFFUSED_TAGS_SCALE = 0.15, 2
# Kernel ridge regression was chosen on the validation nodes of the published splits in `snakemake
# benchmark`. It needs at least so many labels, and more features than this.
KERNEL_LABELS, KERNEL_FEATURES, KERNEL_PENALTY, KERNEL_SCALE = 1000, 64, 0.1, 6

# --- Base learners: extra trees.

# The number of trees in the final fit and in a fold, and the most labels that they are grown on.
CLASS_TREES, CLASS_TREES_PER_FOLD, VALUE_TREES, VALUE_TREES_PER_FOLD = 60, 20, 100, 40
MAX_TREE_LABELS = 10_000
# `min_samples_leaf` grows by 1 for so many labels.
CLASS_LABELS_PER_LEAF, VALUE_LABELS_PER_LEAF = 2000, 1000
# `max_features` is the second below the first number of columns, and otherwise the third.
CLASS_MAX_FEATURES, VALUE_MAX_FEATURES = (40, 0.3, "sqrt"), (80, 0.5, 0.2)
# From so many labels on, trees for classes see the mean label nearby, shrunk by this pseudo-count.
TARGET_ENCODING_LABELS, TARGET_ENCODING_PSEUDO_COUNT = 300, 0.1
# Beside numeric features, trees for numbers see so many components of the tags.
TREE_TAG_COMPONENTS = 8
# Votes become logits by this scale, after this share of the class prior is mixed in.
TREE_SCALE, TREE_SMOOTHING = 1.5, 0.1
# Without features, trees need so many labels for each class, and the classes must leave less than
# this share of the variance in log degree unexplained.
TREE_LABELS_PER_CLASS, MAX_UNEXPLAINED_DEGREE = 3, 0.7

# --- Base learners: boosted trees. These were chosen on the first random splits of `python -m
# tests.benchmarks tabular`, and on public tables with networks made from their own columns.

# They need so many labels times the root of the trees in a round, which is one for each of three or
# more classes. The user's columns times those trees may be at most the second number.
BOOSTING_LABELS, MAX_BOOSTING_WIDTH = 300, 1500
BOOSTING = {"learning_rate": 0.1, "max_features": 0.3, "n_iter_no_change": 20, "tol": 2e-4}
# The most rounds, which fall with that root too, and the share of the labels that may stop them.
BOOSTING_ROUNDS, STOPPING_SHARE = 500, 0.1
# A tree has this multiple of the root of the number of labels as leaves, within these limits.
LEAVES_PER_ROOT, LEAVES = 0.25, (6, 127)
# The smallest leaf grows by a row for so many labels, within these limits, and the L2 penalty too.
LABELS_PER_LEAF_ROW, LEAF_SIZES, L2_PER_LEAF_ROW = 200, (5, 40), 0.25
# The network's columns are screened on so many labels, after this pilot fit to the user's columns.
SCREENING_LABELS = 10_000
PILOT_BOOSTING = {
    "max_iter": 30,
    "learning_rate": 0.3,
    "max_features": 0.5,
    "max_leaf_nodes": 12,
    "max_bins": 63,
}
# It is tested on this share of them, where a linear model may beat it by so many standard errors.
# With more classes than the last number, the pilot must beat the linear model by as many instead.
PILOT_TEST_SHARE, PILOT_Z, MANY_CLASSES = 0.2, 2, 10
# So many pass, and one for each class. A side of a split counts as at least this share of the
# labels, and the best split must reach this F statistic.
SCREENED_COLUMNS, MIN_SPLIT_SHARE, MIN_SCREENING_GAIN = 32, 0.02, 12
# Neighbours are no independent sample, so the split must also explain this share of the variance.
MIN_EXPLAINED = 0.004
# The mean target nearby is found in so many folds, and shrunk by this pseudo-count.
ENCODING_FOLDS, ENCODING_PSEUDO_COUNT = 5, 1
# With very many labels, trees that have this importance among the quick base learners suffice.
# Least squares give the best learner more: in `python -m tests.benchmarks sweep`, trees for numbers
# had 0.8 where the whole stack was better by up to 5 points of R².
SUFFICIENT_IMPORTANCE, VALUE_SUFFICIENT_IMPORTANCE = 0.6, 0.9

# --- Base learners: self-training.

# The first pseudo-labels weight each ridge regression, and the block model, like this.
PSEUDO_RIDGE_WEIGHT, PSEUDO_BLOCK_MODEL_WEIGHT = 0.6, 0.5
# The second weight the first logits, and the class compatibility of the neighbours, like this.
PSEUDO_OWN_WEIGHT, PSEUDO_NEIGHBOUR_WEIGHT = 0.75, 1.5
# A shared neighbour of degree d has the weight 1 / (d + offset).
TWO_HOP_DEGREE_OFFSET = 5
# Whitening adds this share of the largest eigenvalue to each, for own and for diffused features.
OWN_WHITENING_FLOOR, DIFFUSED_WHITENING_FLOOR = 1e-4, 0.01
# Iterations of self-training, and the inverse temperature that sharpens its pseudo-labels.
SELF_TRAINING_ITERATIONS, SELF_TRAINING_SHARPNESS = 4, 3
PSEUDO_LABEL_WALK = Walk(0.8, 6)

# --- Several labels.

# The meta-learner is fitted to at most so many pairs of a node and a label. A node gives many
# pairs, so in nested cross-validation it is cross-fitted on halves of a fold.
MAX_LABEL_PAIRS, MULTILABEL_CROSS_FITS = 100_000, 2

# --- Numbers. These were chosen on the first four tasks of `python -m tests.benchmarks values`.

# The meta-learner's prior. The names mean the same as for classes.
VALUE_LOSS_SCALE, VALUE_WEIGHT_STD, VALUE_COMMON_SCALE_STD = 0.5, 0.4, 0.25
VALUE_WEIGHT_FLOOR = 0.03
# A prediction stays within this multiple of the known values' largest distance from their mean.
MAX_OVERSHOOT = 1.1
# The estimates are shifted by at most so many standard deviations, if there are so many held-out
# values, and their squared error falls by so many standard errors.
MAX_OFFSET, MIN_OFFSET_VALUES, OFFSET_Z = 2, 30, 1.5
# An extreme value is an outlier unless cross-validation with so many folds predicts it.
OUTLIER_FOLDS = 3
# Residual propagation: the correlations between neighbours that are tried, its solver's steps, and
# the weight of a known node's own residual against that of all its neighbours.
FAR_CORRELATION, NEAR_CORRELATION, OPPOSITE_CORRELATION = 0.99, 0.8, -0.9
RESIDUAL_STEPS, HUGE_RESIDUAL_STEPS, KNOWN_RESIDUAL_WEIGHT = 40, 8, 30
# A correlation for each kind of edge: the rounds that learn it, its ridge penalty, the squared
# t statistic at which it is halved, and the pull of each node to 0, as a share of the mean degree.
KIND_ROUNDS, KIND_PENALTY, KIND_SHRINKAGE, KIND_PULL_TO_ZERO = 3, 3, 2, 0.01

# --- Ranking. The priors were chosen on the first four networks of `python -m tests.benchmarks
# ranking`, and one base learner was added with ACM and the Facebook pages in view. The sample sizes
# and the lengths of the walks are conventions.

# At most so many members are left out, and each is compared with so many other nodes.
MAX_LEFT_OUT, NEGATIVE_SAMPLES = 100, 3000
# With so few members or fewer there are more folds, so that each seed set loses fewer of them.
FEW_MEMBERS, FOLDS_IF_FEW = 60, 10
# One left-out member's loss varies far more than one label's, so this is below LOSS_SCALE.
RANKING_LOSS_SCALE = 0.15
# The prior odds of the favoured base learners. So much weight is shared out by prior odds in any
# case, as closeness is still the best guess if no base learner finds the left-out members.
RANKING_ODDS, RANKING_FALLBACK_WEIGHT = 2, 0.02
# Standard scores become logits as scale * arcsinh(score).
RANKING_SCALE = 1.5
# The ridge penalty, as a share of a column's mean sum of squares.
RANKING_PENALTY = 0.3
RANKING_SHORT_WALK, RANKING_LONG_WALK = Walk(0.6, 8), Walk(0.9, 25)
KIND_WALK, SIGNED_WALK, CLOSEST_MEMBER_WALK = Walk(0.8, 12), Walk(0.95, 12), Walk(0.7, 12)
# This share of the mean PageRank is added before taking its logarithm.
LOG_PAGERANK_OFFSET = 0.03
# In query expansion, the nodes most like the members weigh so many times as much as they do.
EXPANSION_WEIGHT = 2
