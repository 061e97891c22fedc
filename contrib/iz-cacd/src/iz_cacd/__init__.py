"""The weighting heuristic ca.cd for izcore."""
