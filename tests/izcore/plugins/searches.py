"""A search's tree, a chooser, and an observer that hears everything."""

from izcore import hookimpl


def tree(solver, variables, **options):
    """The solutions in order, and the statistics."""
    solutions = solver.solutions(variables, **options)
    return [solution[variables] for solution in solutions], solutions.stats


def last_free(variables):
    return max((i for i, x in enumerate(variables) if not x.is_fixed), default=None)


class Listener:
    def __init__(self):
        self.heard = []

    @hookimpl
    def iz_setup(self, variables):
        self.heard.append(("setup", len(variables)))

    @hookimpl
    def iz_teardown(self):
        self.heard.append(("teardown",))

    @hookimpl
    def iz_nogood_prefilter(self, nogood):
        self.heard.append(("prefilter", tuple(nogood)))
        return len(nogood) < 4

    @hookimpl
    def iz_nogood_destroy(self, nogoods):
        self.heard.append(("destroy", len(nogoods)))

    @hookimpl
    def iz_search_start(self, max_fails):
        self.heard.append(("start", max_fails))

    @hookimpl
    def iz_search_end(self, result, fails, max_fails):
        self.heard.append(("end", result, fails, max_fails))

    @hookimpl
    def iz_enter(self, depth, index):
        self.heard.append(("enter", depth, index))

    @hookimpl
    def iz_leave(self, depth, index):
        self.heard.append(("leave", depth, index))

    @hookimpl
    def iz_before_selection(self, depth, index, selection):
        self.heard.append(("before", depth, index, selection))

    @hookimpl
    def iz_after_selection(self, result, depth, index, selection):
        self.heard.append(("after", result, depth, index, selection))

    @hookimpl
    def iz_found(self, depth, variables):
        self.heard.append(("found", depth))
        return variables[0].value != 2

    @hookimpl
    def iz_solution(self, solution, variables):
        self.heard.append(("solution", solution[variables]))

    @hookimpl
    def iz_conflict(self, constraint, involved):
        self.heard.append(("conflict", getattr(constraint, "name", None), involved))

    @hookimpl
    def iz_learned(self, nogood, involved):
        self.heard.append(("learned", tuple(nogood), involved))
