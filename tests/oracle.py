"""The conformance kit's models and brute force, for the tests of constraints."""

from izcore.testing.cases import Case, Lit, Var, brute_force, build, substitute
from izcore.testing.drawing import Draw, cases
from izcore.testing.propagation import examine_constraints as assert_agrees_with_brute_force

__all__ = [
    "Case",
    "Draw",
    "Lit",
    "Var",
    "assert_agrees_with_brute_force",
    "brute_force",
    "build",
    "cases",
    "substitute",
]
