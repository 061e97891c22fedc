"""The annotation relax_and_reconstruct: large neighbourhood search over some of the variables."""

from izcore import Search, hookimpl


class Relaxation:
    """Asks the chooser `lns` about the variables from `start` to `stop`, and no others."""

    def __init__(self, start: int, stop: int, lns: str) -> None:
        self.start = start
        self.stop = stop
        self.lns = lns

    @hookimpl
    def iz_setup(self, search: Search) -> None:
        self._bound = search.bind(start=self.start, stop=self.stop, choose=self.lns)

    @hookimpl
    def iz_choose_variable(self) -> int | None:
        index: int | None = self._bound.choose()
        return index

    def __reduce__(self) -> tuple[type, tuple[int, int, str]]:
        return type(self), (self.start, self.stop, self.lns)

    def __repr__(self) -> str:
        return f"Relaxation({self.start}, {self.stop}, {self.lns!r})"
