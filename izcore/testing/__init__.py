"""The conformance kit for plugin authors: `check_plugin("my_chooser")` in a test."""

from izcore.testing.conformance import check_plugin
from izcore.testing.faults import ConformanceError, Fault
from izcore.testing.known_solutions import SolutionAudit

__all__ = ["ConformanceError", "Fault", "SolutionAudit", "check_plugin"]
