"""Reasons: facts about a node that its user can check, chosen by the evidence for its answer.

`statistics` defines what a candidate fact is. `structure`, `neighbours` and `features` hold the
candidates, over the sets of nodes in `relations`, and `choosing` picks each node's strongest.
"""
