"""Label a user's network as part of the study."""

from typing import Any

from wilnet.api import predict_network
from wilnet.options import InputOptions
from wilnet.output import summary
from wilnet.output.plot import save_prediction_plot
from wilnet.output.tables import write_table
from wilnet.readers import read_network


def run(
    inputs: list[str],
    outputs: list[str],
    *,
    seed: int,
    method: str,
    roles: list[str],
    params: dict[str, Any] | None = None,
    **options: Any,
) -> None:
    options |= dict(zip(roles, inputs, strict=True))
    graph, labels = options.pop("graph"), options.pop("labels", None)
    network = read_network(graph, labels, InputOptions(**options))
    result = predict_network(network, method, params or {}, seed)
    write_table(result.to_frame(), outputs[0])
    save_prediction_plot(network, result, outputs[1])
    print("\n".join(summary.reading_lines(network) + summary.prediction_lines(result, method)))
