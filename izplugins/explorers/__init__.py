"""Explorers: the order in which the tree is walked."""
