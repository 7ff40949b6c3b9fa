"""Label a user's network as part of the study."""

import warnings
from typing import Any

from wilnet.api import predict_network, rank_network
from wilnet.errors import WilnetWarning
from wilnet.methods import DEFAULT_METHOD
from wilnet.options import InputOptions
from wilnet.output import reading, summary
from wilnet.output.plot import save_bars, save_prediction_plot
from wilnet.output.tables import write_table
from wilnet.output.trust_lines import trust_lines
from wilnet.readers import read_members_and_network, read_network
from wilnet.study.locations import by_role


def run(
    inputs: list[str],
    outputs: list[str],
    *,
    seed: int,
    method: str,
    roles: list[str],
    params: dict[str, Any] | None = None,
    doubt: bool = False,
    novelty: bool = False,
    **options: Any,
) -> None:
    options |= by_role(roles, inputs)
    graph, labels, members = (options.pop(role, None) for role in ("graph", "labels", "members"))
    aims = {name: options.pop(name) for name in ("objective", "coverage") if name in options}
    if members is not None:
        given = {"labels": labels, "params": params, "doubt": doubt, "novelty": novelty} | aims
        for key in [*filter(given.get, given), *["method"] * (method != DEFAULT_METHOD)]:
            warnings.warn(f"A ranking has no use for `{key}`.", WilnetWarning, stacklevel=1)
        network, lists = read_members_and_network(graph, members, InputOptions(**options))
        ranked = rank_network(network, lists, seed)
        write_table(ranked.reset_index(), outputs[0])
        save_bars(ranked["score"], "Score of the best candidates", outputs[1])
        print("\n".join(summary.ranking_lines(network, ranked)))
        return
    network = read_network(graph, labels, InputOptions(**options))
    result = predict_network(network, method, params or {}, seed, **aims)
    write_table(result.to_frame(doubt=doubt, novelty=novelty), outputs[0])
    save_prediction_plot(network, result, outputs[1])
    lines = reading.reading_lines(network) + summary.prediction_lines(result, method)
    print("\n".join(lines + trust_lines(result)))
