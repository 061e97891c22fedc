"""Limited discrepancy search (Harvey and Ginsberg, 1995), as an explorer.

Each run may go against the heuristic once more than the last.
"""

from izcore import Node, Search, Solver, hookimpl


class LimitedDiscrepancy:
    @hookimpl
    def iz_setup(self) -> None:
        self.limit = 0

    @hookimpl
    def iz_search_start(self) -> None:
        self.has_passed_over = False

    @hookimpl
    def iz_explore(self, node: Node) -> bool:
        self.has_passed_over |= node.discrepancies > self.limit
        return node.discrepancies <= self.limit

    @hookimpl
    def iz_resume(self, search: Search) -> None:
        # A run may also fall short of a proof because of a brancher, and no limit cures that.
        if self.has_passed_over:
            self.limit += 1
            search.restart()


if __name__ == "__main__":
    solver = Solver()
    bits = solver.bool_vars(3)
    for solution in solver.solutions(bits, explore=LimitedDiscrepancy):
        print(*solution[bits])
