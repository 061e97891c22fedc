"""Branch on the order of two tasks, not on a start time (Smith and Cheng, 1993)."""

from izcore import Solver, hookimpl
from izplugins.constraints import disjunctive, task_orders


def slack(first, second):
    """The time to spare if `first` comes before `second`."""
    return second.start.max - first.start.min - first.duration.min


class LeastSlack:
    """Order the pair that has the least room either way, and try its roomier order first."""

    @hookimpl
    def iz_setup(self, search):
        # A pair that has an order variable is still open while that is not fixed.
        self.orders = [o for o in task_orders(search) if hasattr(o.before, "variable")]

    @hookimpl
    def iz_branch(self):
        candidates = [
            (slack(order.first, order.second), slack(order.second, order.first), order)
            for order in self.orders
            if not order.before.variable.is_fixed
        ]
        if not candidates:
            return None  # the choosers fix the starts
        forward, backward, order = min(candidates, key=lambda each: max(each[:2]))
        return order.before if forward >= backward else order.after


if __name__ == "__main__":
    # One machine, and for each task its release, its duration and when it is due.
    TASKS = [(0, 4, 8), (1, 2, 12), (3, 6, 11), (5, 5, 10)]
    solver = Solver()
    starts = [solver.int_var(release, 30) for release, _, _ in TASKS]
    lateness = solver.int_var(-30, 30)
    solver.add(disjunctive(starts, [duration for _, duration, _ in TASKS]))
    for start, (_, duration, due) in zip(starts, TASKS, strict=True):
        solver.add(start + duration - due <= lateness)
    result = solver.minimize(lateness, choose=LeastSlack)
    print(result.status.name, result.objective, result.solution[starts])
    assert result.objective == 5  # the work takes until 17, and no task is due after 12
