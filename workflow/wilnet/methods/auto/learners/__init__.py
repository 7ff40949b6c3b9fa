"""The experts that `auto` pools. To add one, define it in a file here and list it below."""

from wilnet.graph import Graph
from wilnet.known import Known
from wilnet.methods.auto.learners import block_model as blocks
from wilnet.methods.auto.learners import linear as features
from wilnet.methods.auto.learners import links, messages, places, roles, trees
from wilnet.methods.auto.learners import naive_bayes as telling_tags
from wilnet.methods.auto.learners import propagation as diffusion
from wilnet.methods.auto.learners import self_training as second_round
from wilnet.methods.auto.learners.base import Expert
from wilnet.representations.edges import main_kinds

EXPERTS = (
    blocks.COMMUNITIES,
    blocks.OPPOSITES,
    diffusion.POISSON,
    diffusion.WALK,
    links.LINK,
    links.CIRCLE,
    roles.DEGREE,
    roles.ROLES,
    roles.KINDS,
    features.OWN,
    features.DIFFUSED,
    features.TAGS,
    features.DIFFUSED_TAGS,
    telling_tags.TELLING_TAGS,
    features.KERNEL,
    trees.TREES,
    messages.MESSAGES,
    places.JOINT,
    second_round.AFFINITIES,
    second_round.DIRECTED_AFFINITIES,
    second_round.TWO_STEPS,
    second_round.LEARNED_TAGS,
    second_round.LEARNED_FEATURES,
    second_round.SELF_TAUGHT,
)


def experts_for(graph: Graph, known: Known) -> list[Expert]:
    """Those that apply, and one for each main kind of edge."""
    experts = [*EXPERTS, *map(second_round.affinities_of, main_kinds(graph))]
    found = [expert for expert in experts if expert.applies(graph, known)]
    return [blocks.by_kinds(expert) for expert in found] if graph.kinds else found
