"""The nodes that the user cares about."""

import numpy as np

from wilnet.errors import count_of, quote_some, warn
from wilnet.options import InputOptions
from wilnet.readers.network import Network
from wilnet.readers.nodes.matching import as_hint
from wilnet.readers.nodes.members import read_members


def attach_chosen(network: Network, options: InputOptions, id_column: str | None = None) -> None:
    """They are given like a list of members. Options for the label table do not apply."""
    if options.only is None:
        return
    own = InputOptions(id_column=id_column, encoding=options.encoding, one_list=True)
    (chosen,) = read_members(options.only, network, own, "chosen node").values()
    network.only = np.zeros(len(network.nodes), dtype=bool)
    network.only[chosen.nodes] = True
    if chosen.absent:
        warn(
            f"--only names {count_of(len(chosen.absent), 'id')} that the network lacks: "
            f"{quote_some(chosen.absent)}.{as_hint(chosen.hints)}"
        )
