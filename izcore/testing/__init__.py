"""The conformance kit for plugin authors: `check_plugin("my_chooser")` in a test."""

from izcore.testing.conformance import check_plugin
from izcore.testing.faults import ConformanceError, Fault

__all__ = ["ConformanceError", "Fault", "check_plugin"]
