"""The experts that `auto` pools. To add one, define it in a file here and list it below."""

from wilnet.methods.auto.experts import (
    blocks,
    diffusion,
    features,
    links,
    places,
    roles,
    second_round,
    telling_tags,
    trees,
)

EXPERTS = (
    blocks.COMMUNITIES,
    blocks.OPPOSITES,
    diffusion.POISSON,
    diffusion.WALK,
    links.LINK,
    links.CIRCLE,
    roles.DEGREE,
    roles.ROLES,
    features.OWN,
    features.DIFFUSED,
    features.TAGS,
    features.DIFFUSED_TAGS,
    telling_tags.TELLING_TAGS,
    trees.TREES,
    places.JOINT,
    second_round.AFFINITIES,
    second_round.DIRECTED_AFFINITIES,
    second_round.TWO_STEPS,
    second_round.LEARNED_TAGS,
    second_round.LEARNED_FEATURES,
)
