"""Constraints beyond what operators build. Give what these return to `Solver.add`."""

from izplugins.constraints._basic import (
    all_different,
    all_of,
    any_of,
    element,
    implies,
    linear,
    maximum,
    member,
    minimum,
    power,
    trunc_div,
    trunc_mod,
    xor,
)
from izplugins.constraints._python import PythonPropagator, Wake
from izplugins.constraints._scheduling import bin_packing_load, cumulative, diffn, disjunctive

__all__ = [
    "PythonPropagator",
    "Wake",
    "all_different",
    "all_of",
    "any_of",
    "bin_packing_load",
    "cumulative",
    "diffn",
    "disjunctive",
    "element",
    "implies",
    "linear",
    "maximum",
    "member",
    "minimum",
    "power",
    "trunc_div",
    "trunc_mod",
    "xor",
]
