import pytest

from izcore import Op, Solver
from tests.models import queens

EQ, NEQ, LE, LT, GE, GT = Op
VALUES = [-7, -6, -5, 0, 1, 4]
ROOT_SELECTIONS = {
    "min_to_max": [(EQ, value) for value in VALUES],
    "indomain": [(EQ, value) for value in VALUES],
    "max_to_min": [(EQ, value) for value in reversed(VALUES)],
    "lower_and_upper": [(LE, -2), (GT, -2)],
    "indomain_split": [(LE, -2), (GT, -2)],
    "upper_and_lower": [(GE, -1), (LT, -1)],
    "indomain_reverse_split": [(GT, -2), (LE, -2)],
    "indomain_interval": [(LE, -5), (GT, -5)],
    "median_and_rest": [(EQ, -5), (NEQ, -5)],
    "indomain_median": [(EQ, -5), (NEQ, -5)],
    "indomain_middle": [(EQ, 0), (NEQ, 0)],
    "indomain_min": [(EQ, -7), (NEQ, -7)],
    "indomain_max": [(EQ, 4), (NEQ, 4)],
    "outdomain_min": [(NEQ, -7), (EQ, -7)],
    "outdomain_max": [(NEQ, 4), (EQ, 4)],
    "outdomain_median": [(NEQ, -5), (EQ, -5)],
}


def root_selections(solver, x, **options):
    made = []

    def iz_before_selection(depth, selection):
        if depth == 0:
            made.append(tuple(selection))

    assert sorted(
        s[x] for s in solver.solutions([x], observers=iz_before_selection, **options)
    ) == list(x)
    return made


@pytest.mark.parametrize("negated", [False, True])
@pytest.mark.parametrize("name", ROOT_SELECTIONS)
def test_selections_at_the_root(name, negated):
    solver = Solver()
    x = (
        3 - solver.int_var(values=[3 - v for v in VALUES])
        if negated
        else solver.int_var(values=VALUES)
    )
    assert root_selections(solver, x, select=name) == ROOT_SELECTIONS[name]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("indomain_random", {(EQ, value) for value in VALUES}),
        ("outdomain_random", {(NEQ, value) for value in VALUES}),
        ("indomain_split_random", {(LE, -2), (GT, -2)}),
    ],
)
def test_random_selectors_reach_every_choice(name, expected):
    solver = Solver()
    x = solver.int_var(values=VALUES)
    assert {root_selections(solver, x, select=name, seed=seed)[0] for seed in range(60)} == expected


def test_the_median_of_a_very_wide_domain():
    solver = Solver()
    x = solver.int_var(values=[range(10), range(10**12, 2 * 10**12)])
    assert solver.solve([x], select="indomain_median").solution[x] == 10**12 + 5 * 10**11 - 6


def test_a_hint_is_tried_first_and_a_wrong_one_does_no_harm():
    solver, q = queens(8)
    wanted = [7, 3, 0, 2, 5, 1, 6, 4]
    for options in ({}, {"choose": "first_fail"}):
        result = solver.solve(q, hint=dict(zip(q, wanted, strict=True)), **options)
        assert (result.solution[q], result.stats.fails) == (wanted, 0)
        assert solver.solve(q, hint=result.solution, **options).solution[q] == wanted
        assert len(list(solver.solutions(q, hint=dict.fromkeys(q, 3), **options))) == 92


def test_solution_guided_and_phase_saving_return_to_the_last_values():
    for name in ("solution_guided", "phase_saving"):
        solver = Solver()
        switch, x, cost = solver.bool_var(), solver.int_var(0, 9), solver.int_var(0, 1)
        solver.add(cost == 1 - switch, (switch == 1) | (x == 6))
        result = solver.minimize(cost, [switch, x], choose="input_order", select=name)
        assert result.solution[[switch, x]] == [1, 6]


def test_best_impact_takes_the_value_with_the_best_bound():
    solver = Solver()
    x = solver.int_var(0, 20)
    result = solver.minimize(abs(x - 13), [x], select="best_impact")
    assert (result.solution[x], result.stats.solutions) == (13, 1)
