"""A search's counters as a line of text."""

from izcore import Search


def summary(search: Search) -> str:
    counts = {
        "nodes": search.nodes,
        "fails": search.fails,
        "restarts": search.restarts,
        "solutions": search.solutions,
    }
    if search.best is not None and search.best.objective is not None:
        counts["objective"] = search.best.objective
    return " ".join(f"{name}={count}" for name, count in counts.items())
