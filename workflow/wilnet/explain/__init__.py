"""Why a node has its answer: the evidence, the facts behind it, and the nodes that count most."""
