"""The errors and warnings that izcore raises, besides Python's own."""


class IzError(Exception):
    """The base of izcore's errors."""


class UsageError(IzError, RuntimeError):
    """A solver, variable or nogood set was used when or where it cannot be."""


class PluginError(IzError):
    """A plugin cannot be loaded, or broke its contract. The message names it."""


class StrategyError(PluginError, ValueError):
    """A strategy's name or parameters are not right."""


class CheckError(IzError):
    """With `check=True`, a solution broke a constraint: a propagator is wrong."""


class InputError(IzError):
    """A file cannot be read. The message starts with the file and, if known, the line."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        place = "".join(f"{part}:" for part in (file, line) if part is not None)
        super().__init__(f"{place} {cause}" if place else cause)
        self.cause = cause
        self.file = file
        self.line = line


class InterruptedAddError(IzError):
    """`Solver.add` was cancelled or ran out of time. Nothing that it was given is posted."""


class ModelWarning(UserWarning):
    """Something was taken as it is, but is more often a slip than meant."""
