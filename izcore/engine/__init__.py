"""Domains, the trail, watched clauses and the propagation queue."""
