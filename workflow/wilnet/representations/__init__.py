"""Descriptions of the nodes that do not depend on the labels, made once for each graph."""
