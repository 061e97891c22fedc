"""The annotation relax_and_reconstruct: large neighbourhood search over some of the variables."""

from izcore import Op, Search, Selection, Solution, Variables, hookimpl

_FAILS_WITHOUT_RESTARTS = 200


class Relaxation:
    """After a solution, each run first gives each of the variables at `indexes` its value in the
    best one, with a chance of `percent`. These are ordinary decisions, so a proof stays a proof."""

    def __init__(self, indexes: list[int], percent: int) -> None:
        self.indexes = indexes
        self.percent = percent

    @hookimpl
    def iz_setup(self) -> None:
        self._best: list[tuple[int, int]] = []
        self._to_keep: list[tuple[int, int]] = []
        self._selection: Selection | None = None

    @hookimpl
    def iz_solution(self, solution: Solution, variables: Variables, search: Search) -> None:
        self._best = [(index, solution[variables[index]]) for index in self.indexes]
        search.restart()

    @hookimpl(trylast=True)
    def iz_restart_limit(self) -> int | None:
        return _FAILS_WITHOUT_RESTARTS if self._best else None

    @hookimpl
    def iz_search_start(self, search: Search) -> None:
        self._to_keep = [pair for pair in self._best if search.random.random() < self.percent / 100]
        search.random.shuffle(self._to_keep)

    @hookimpl
    def iz_choose_variable(self, variables: Variables) -> int | None:
        while self._to_keep:
            index, value = self._to_keep.pop()
            if not variables[index].is_fixed and value in variables[index]:
                self._selection = Selection(Op.EQ, value)
                return index
        return None

    @hookimpl
    def iz_value_prefer(self) -> Selection | None:
        selection, self._selection = self._selection, None
        return selection

    def __repr__(self) -> str:
        return f"Relaxation({self.indexes}, {self.percent})"
