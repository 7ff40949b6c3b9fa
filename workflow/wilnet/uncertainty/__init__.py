"""Say how far a prediction can be trusted, from held-out predictions of the known nodes.

`classes.ClassUncertainty` and `values.ValueUncertainty` are the entry points. They work like this:

1. The method supplies a held-out prediction for each known node that does not depend on the node's
   own label. `auto` uses nested cross-validation, and other methods are cross-validated.
2. `covariate_shift` tests whether the labelled nodes (the source domain) are a random sample of the
   predicted ones (the target domain), by training a `domain_classifier` to tell them apart, and
   by looking for `groups` that were labelled whole.
3. `performance` estimates the accuracy or the error on the predicted nodes. Without shift, that is
   the held-out figure with a widened interval. With shift, the figure is corrected or withheld.
4. `conformal` gives prediction sets and intervals, with importance weights if there is shift.

`drift` widens the figures for later nodes. `means` and `precision` give shares, totals and what to
expect of a shortlist, from one `sample` of the labels. `active_learning` chooses what to label.
`label_noise` finds labels that are probably wrong, `novelty` scores nodes that are unlike any
labelled one, and `influence` finds what counts most for one node. `settings` holds the tuned
constants that they share. Nothing here depends on how a method works inside.
"""
