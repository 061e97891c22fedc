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

__all__ = [
    "all_different",
    "all_of",
    "any_of",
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
