"""Draw and store one replicate of a simulation's graphs, for every method to share."""

from typing import Any

from wilnet.simulation.generator import draw
from wilnet.simulation.setting import Setting
from wilnet.study import store
from wilnet.study.seeds import pdcbm_identity
from wilnet.support.seeds import derive_seed


def run(
    inputs: list[str],
    outputs: list[str],
    *,
    seed: int,
    replicate: int,
    shared: dict[str, Any],
    changes: list[dict[str, Any]],
) -> None:
    store.save(outputs[0], (instance(shared | change, seed, replicate) for change in changes))


def instance(setting: dict[str, Any], seed: int, replicate: int) -> store.Instance:
    identity = pdcbm_identity(setting)
    sample = draw(Setting(**setting), derive_seed(seed, "graph", identity, replicate))
    facts = {
        "identity": identity,
        "setting": setting,
        "class_names": [str(number) for number in range(setting["classes"])],
        "class_shares": sample.truth.class_shares.tolist(),
        "block_matrix": sample.truth.block_matrix.tolist(),
    }
    shown = sample.shown if setting["label_reliability"] < 1 else None
    popularity = sample.truth.popularity if setting["unpopular_share"] > 0 else None
    return store.Instance(sample.graph, sample.classes, facts, shown, popularity)
