"""Compare strategies over instances and seeds: `compare` runs them, `read_results` looks back."""

from izplugins.experiments._comparing import compare, read_results
from izplugins.experiments._comparison import Comparison, Difference, Score
from izplugins.experiments._examples import write_examples
from izplugins.experiments._runs import Run

__all__ = ["Comparison", "Difference", "Run", "Score", "compare", "read_results", "write_examples"]
