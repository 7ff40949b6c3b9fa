"""The tuned constants of the uncertainty estimates.

A benchmark NAME is run by `python -m tests.benchmarks NAME`. Where a comment says that a benchmark
only measures the values, they are heuristics, and no run is on record that chose them.
"""

from wilnet.solvers.diffusion import Walk

Z_95 = 1.96  # the normal quantile of a 95% interval

# --- Accuracy with random labels. The interval's constants were fitted to simulations of the kinds
# in `weak`, on other seeds. `trust` measures all of these on real networks.

# The variance is inflated by base + slope * error rate * labels0 / (labels0 + labels).
INFLATION_BASE, INFLATION_SLOPE, INFLATION_LABELS = 1.15, 2, 100
# The mean calibrated confidence is a prior for the accuracy that counts as so many labels.
CONFIDENCE_PSEUDO_COUNT = 5
# The final fit has more labels than a fold's, and is more confident. This share of the rise is
# taken to be a real gain in accuracy.
REAL_CONFIDENCE_GAIN = 0.5
# With `only`, the labels among the chosen nodes are used alone if so many of them were held out.
MIN_EVALUATION_SUBSET = 30
# The level at which the probabilities count as better than chance. It is strict, because held-out
# predictions are not independent.
RANKING_ALPHA = 0.0005
# Labels that active learning chose are not evaluated on if so many others were held out.
MIN_RANDOM_LABELS = 10

# --- The test for covariate shift. The rules were chosen on other draws from twelve networks of
# `bias`. Two were added, and the significance levels set, with all its networks in view. The sample
# sizes and the classifier's inputs are conventions.

# Significance levels for the domain classifier and for the label density. Each p-value is the least
# of several, so together they raise an alarm on 2 to 3% of random samples. Below the third level, a
# gap in the label density lowers the interval without an alarm.
CLASSIFIER_ALPHA, DENSITY_ALPHA, SUSPECT_DENSITY_ALPHA = 0.0005, 0.001, 0.02
# The shares of top-scoring nodes in which a shortfall of labelled ones is tested.
TESTED_TOP_SHARES = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 0.7)
# The quantiles of the source's scores beyond which the target's excess mass is measured.
EXCESS_QUANTILES = (0.8, 0.9, 0.95)
# Limits on the nodes in each domain, and on the predicted nodes that estimates are averaged over.
MIN_DOMAIN_SIZE, MAX_SOURCE, MAX_TARGET, MAX_PREDICTED = 5, 2000, 3000, 20_000
# The domain classifier: its folds, its radial basis functions (count and variance) on log degree
# and on all structural features, its bands of feature components, and the offset in log density.
DOMAIN_FOLDS, DOMAIN_DEGREE_RBF, DOMAIN_STRUCTURAL_RBF = 5, (10, 0.3), (30, 0.5)
DOMAIN_BANDS, DOMAIN_DENSITY_OFFSET = (16, 64), 0.05
# Importance weights are odds to this power, or a few labels would decide everything. The odds come
# from a logistic regression with these prior means and standard deviations.
IMPORTANCE_POWER, IMPORTANCE_PRIOR = 0.75, ((0, 0), (10, 2))
# Label densities, where 1 is the average. A node is unsupported below the combined and the walk
# density. A label is isolated, or crowded by other labels, at the next two walk densities.
UNSUPPORTED_DENSITY, UNSUPPORTED_WALK_DENSITY = 0.3, 0.7
ISOLATED_DENSITY, CROWDED_DENSITY = 0.01, 1.3
# With more isolated labels than this share, the walk density cannot show an excess.
MAX_ISOLATED_SHARE = 0.1
# Shares of the nodes: the part of a gap that the densities miss, and their noise.
UNDETECTED_SHARE, SHARE_NOISE = 0.04, 0.05
# A gap is discounted by this power of the part of the shift that it explains.
EXPLAINED_SHIFT_POWER = 3
# An uncovered group is reported from the first share on, and below the second it may be a class.
MIN_GROUP_SHARE, MAX_CLASS_SHARE = 0.05, 0.45

# --- Labels in whole groups. These were chosen on the first seed of the structures in `groups`, and
# on two biased draws of each kind from thirteen networks of `bias`.

# The significance level is strict, because many relations are tried and peers are not independent.
GROUP_ALPHA = 1e-6
# The excess is the share of a label's labelled peers that chance does not explain. Times the peers'
# agreement, it must reach the first number. Or else each must reach the second, and the third is
# the least share of the excess over the predicted nodes that the labels' own neighbours lack.
MIN_GROUP_EFFECT, MIN_GROUP_EXCESS, MIN_LOCAL_SHARE = 0.2, 0.12, 0.7
# In the second case, the agreement may be at most this multiple of the excess.
MAX_AGREEMENT = 2
# So many labels teach a value of a category, however many nodes have it.
ENOUGH_PEERS = 4
# Nodes have much the same neighbours from this cosine on. Below it, hubs would pair with hubs.
TWIN_COSINE = 0.3
# In a forecast, the latest labels are compared with at least so many of the next nodes.
MIN_SOONEST = 50
# Limits on cost: the distances in one matrix, the feature values that are sorted, and the range of
# the number of nodes in each domain whose nearest node is looked for.
MAX_DISTANCES, MAX_SORTED_VALUES, NEAREST_SAMPLE = 10_000_000, 5_000_000, (30, 300)

# --- Accuracy and error under shift. The penalty and the limits were fitted to the same real
# networks of `bias`. The priors and the clipping are heuristics, which it measures.

# Prior means and standard deviations for the regression of correctness on an intercept, the logit
# of confidence, the domain score and log degree: with calibrated confidence, and without.
CALIBRATED_PRIOR = (0, 1, 0, 0), (0.5, 0.3, 0.2, 0.2)
UNCALIBRATED_PRIOR = (0, 0, 0, 0), (3, 1, 0.4, 0.4)
CONFIDENCE_RANGE = 0.01, 0.995  # confidence is clipped to this before its logit is taken
# The standard error grows by this times the share of nodes that are unlike every label.
EXTRAPOLATION_PENALTY = 1.5
# At most this share of the nodes counts as wrong for being uncovered, since features and structure
# still predict some. If a class may have no label, it is the second, as nothing predicts those.
MAX_LOST_SHARE, MAX_LOST_CLASS_SHARE = 0.18, 1 / 3
# The loss may be larger by this share of itself. It may also be nothing.
LOSS_UNCERTAINTY = 0.7
# No figure is given beyond these shares of unsupported and of separable nodes.
MAX_UNSUPPORTED_SHARE, MAX_SEPARABLE_SHARE = 0.45, 0.95
# Nor is one given if the interval is wider than this, and than this times that of a random sample.
MAX_INTERVAL_WIDTH, MAX_RELATIVE_WIDTH = 0.48, 1.5
# When probabilities are flattened, they keep at least this share of their distance from uniform.
MIN_KEPT_CONFIDENCE = 0.05
# They are not flattened where labels have this multiple of the predicted nodes' density.
ENOUGH_DENSITY_RATIO = 0.5

# --- Numbers. `values` measures these; its constants were chosen on its first four tasks.

# The variance of the mean error is inflated by 1 + few / count, and its standard error by the
# second factor. The errors' coefficient of variation is at least that of a normal distribution's.
FEW_ERRORS, ERROR_INFLATION, MIN_ERROR_VARIATION = 15, 1.2, 0.75
# Under shift, no figure is given if the interval's ends are further than this factor from it.
MAX_ERROR_FACTOR = 2.5
MAX_LOG_STD = 1.7  # the heaviest log-normal tail that the interval allows for
# The model of the errors' size: the values that it needs, its folds, the pseudo-count that shrinks
# it to a constant, and the quantile at which its targets are clipped.
ERROR_MODEL_VALUES, ERROR_MODEL_FOLDS, ERROR_MODEL_PSEUDO_COUNT, ERROR_CLIP = 40, 4, 10, 0.95

# --- Ranking. `weak` measures the interval.

# The prior on the variance of the ranks counts as so many members. Members that find each other
# inflate the variance by at most the second factor.
RANK_PSEUDO_COUNT, RANK_INFLATION = 5, 2

# --- Label noise. `trust` measures these.

# The prior share of wrong labels, the labels that this prior counts as, and the largest estimate.
PRIOR_NOISE_RATE, NOISE_PSEUDO_COUNT, MAX_NOISE_RATE = 0.03, 20, 0.2
MARKER_NOISE_RATE = 0.9  # the prior for a value such as -999, which may mean "not known"
WRONG_VALUE_SCALE = 1.5  # of the Cauchy distribution of wrong values, in standard deviations

# --- Label density and novelty. `bias` measures these.

DENSITY_WALK, HUGE_DENSITY_WALK = Walk(0.9, 12), Walk(0.9, 4)
# The kernel density estimate: gamma in exp(gamma * (cosine - 1)), the dimensions of the spectral
# embedding, and the numbers of labelled and of reference nodes that are sampled.
DENSITY_GAMMA, DENSITY_DIMENSIONS, DENSITY_LABELS, DENSITY_REFERENCES = 5, 16, 2000, 500
# The two densities get this floor, and the kernel's has this weight in their geometric mean.
DENSITY_FLOOR, KERNEL_DENSITY_WEIGHT = 0.02, 0.7
# The features' weight beside the embedding rises with the mean cosine between neighbours.
NEIGHBOUR_COSINES, FEATURE_WEIGHTS = (0.05, 0.3), (0.3, 0.9)
HALF_NOVEL_DENSITY = 0.25  # the density at which novelty is a half

# --- Influence. `reasons` measures these.

# The walk that finds nearby labels stops where its probability is below this times sqrt(degree).
INFLUENCE_WALK, MIN_WALK_PROBABILITY = Walk(0.6, 6), 3e-4
# Similar labels count by this power of the cosine. A node needs this share of the first's score.
SIMILARITY_POWER, MIN_RELATIVE_INFLUENCE = 3, 0.15
# The surrogate model of the features: its ridge penalty, its bins, the height of a bin's step, and
# the most columns that are binned.
SURROGATE_PENALTY, SURROGATE_BINS, SURROGATE_STEP, MAX_BINNED_COLUMNS = 0.3, 5, 0.3, 32

# --- Describing a shift. These are conventions.

# A difference is named from so many standard errors on, or the second for the best of all features.
# At most so many are named, if they have this share of the largest one's size.
DIFFERENCE_Z, FEATURE_DIFFERENCE_Z, MAX_DIFFERENCES, MIN_RELATIVE_DIFFERENCE = 2.5, 4.0, 2, 0.7
TYPICAL_NODES = 5  # so many nodes of an uncovered group are named

# --- Drift. These were chosen on the simulations and the patents of `forecast`, with other seeds.

# In standard deviations of a node's score, for each validation period: the prior for the trend, and
# the drift that no trend announces. This share of the trend may go on.
TREND_STD, DRIFT_STD, CONTINUED_TREND = 0.5, 0.06, 0.5
# The change for each standard deviation by which the nodes' structural features differ.
STRUCTURAL_DRIFT = 0.35
MIN_HIT_VARIANCE = 0.1  # an accuracy near 100% may fall as well as any
# No figure is given for nodes that lie more validation periods ahead than this, on average.
MAX_HORIZON = 20
