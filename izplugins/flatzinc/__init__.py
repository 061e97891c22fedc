"""FlatZinc, as text or JSON: `read` puts a file's model in a solver."""

from izplugins.flatzinc._problem import Output, Phase, Problem
from izplugins.flatzinc._reading import read

__all__ = ["Output", "Phase", "Problem", "read"]
