"""What the observers that write a search to a file have in common."""

import gzip
import os
import sys
from typing import TextIO

from izcore import IzError, Search, UsageError, hookimpl


class Recorder:
    """Holds its file from the start of a search to the end, and hears of every variable."""

    def __init__(self, path: "str | os.PathLike[str]") -> None:
        self.path = os.fspath(path)

    def _listen(self, file: TextIO) -> object:
        """The observer that writes this search."""
        raise NotImplementedError

    @hookimpl
    def iz_setup(self, search: Search) -> None:
        given = search.requested.get
        if (given("workers") or 1) > 1 or given("executor") is not None or given("portfolio"):
            name = type(self).__name__.lower()
            raise UsageError(f"the observer {name} follows one process, so it cannot have workers")
        try:
            if self.path.endswith(".gz"):
                self._file: TextIO = gzip.open(self.path, "wt", 3, encoding="utf-8", newline="\n")
            else:
                self._file = open(self.path, "w", encoding="utf-8", newline="\n")
        except OSError as error:
            raise IzError(f"{self.path}: cannot be written: {error.strerror}") from error
        try:
            # A chooser may reach past the given variables; its decisions belong in the record.
            search.bind(stop=sys.maxsize, observers=self._listen(self._file))
        except BaseException:
            self._file.close()
            raise

    @hookimpl
    def iz_teardown(self) -> None:
        with self._file:
            self._finish()

    def _finish(self) -> None:
        raise NotImplementedError
