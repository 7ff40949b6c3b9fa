"""The paper's partially labelled degree-corrected block model."""

from typing import Any

from wilnet.simulation.features import normal_features
from wilnet.simulation.generator import draw
from wilnet.simulation.setting import Setting, model_parameters
from wilnet.study.store import Instance


def pdcbm(
    *, seed: int, features: int = 0, feature_signal: float = 1.5, **parameters: Any
) -> Instance:
    """Draw a network, and keep with it the true parameters that the oracle is told.

    With `features` it is the contextual block model. They leave the edges as they would be.
    """
    setting = model_parameters(parameters)
    sample = draw(Setting(**setting), seed)
    if features:
        sample.graph.features = normal_features(sample.classes, features, feature_signal, seed)
    facts = {
        "setting": setting,
        "class_names": [str(number) for number in range(setting["classes"])],
        "class_shares": sample.truth.class_shares.tolist(),
        "block_matrix": sample.truth.block_matrix.tolist(),
    }
    shown = sample.shown if setting["label_reliability"] < 1 else None
    popularity = sample.truth.popularity if setting["unpopular_share"] > 0 else None
    return Instance(sample.graph, sample.classes, facts, shown, popularity)
