"""Wrong labels."""

from dataclasses import replace

import numpy as np

from wilnet.study.store import Instance


def label_noise(instance: Instance, share: float, generator: np.random.Generator) -> Instance:
    """With this probability, let a node show another class, each with the same chance.

    The draws do not depend on the share, so a label that is wrong stays wrong as the noise grows.
    """
    labels, class_count = instance.shown_classes, instance.class_count
    is_wrong = (generator.random(labels.size) < share) & (labels >= 0)
    others = (labels + generator.integers(1, class_count, labels.size)) % class_count
    facts = dict(instance.facts)
    if model := facts.get("setting"):  # the oracle is told how reliable the labels now are
        right = model["label_reliability"]
        right = right * (1 - share) + (1 - right) * share / (class_count - 1)
        facts["setting"] = model | {"label_reliability": right}
    return replace(instance, shown=np.where(is_wrong, others, labels), facts=facts)
