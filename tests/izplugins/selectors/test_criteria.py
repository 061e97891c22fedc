from izplugins.selectors.criteria import ByCriteria
from tests.izcore.search.models import queens_solutions
from tests.models import queens


def test_solutions_come_in_the_order_of_the_criteria():
    def criteria(index, value):
        return abs(value - index) // 2

    solver, q = queens(7)
    found = solver.solutions(q, choose="input_order", select=ByCriteria(criteria))
    assert [tuple(solution[q]) for solution in found] == sorted(
        queens_solutions(7), key=lambda rows: [(criteria(i, v), v) for i, v in enumerate(rows)]
    )
